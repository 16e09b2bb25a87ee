export const onTerminal = (repo, command) =>
  repo.with({ TERM: "xterm" }).run(["script", "-qec", `stty cols 60; ${command}`, "/dev/null"])
    .stdout;
