/** A vitest reporter that names each skipped test, and why. With TEST_NO_SKIPS=1, one fails the run. */
export default class ReportSkips {
  onInit(vitest) {
    this.isFiltered = vitest.config.testNamePattern !== undefined;
  }

  onTestRunEnd(files) {
    for (const test of files.flatMap((file) => [...file.children.allTests("skipped")])) {
      const { note } = test.result();
      if (this.isFiltered && !note) continue;
      console.log(`Skipped (${note ?? "not for this system"}): ${test.fullName}`);
      if (process.env.TEST_NO_SKIPS === "1") process.exitCode = 1;
    }
  }
}
