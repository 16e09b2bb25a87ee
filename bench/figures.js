export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const ms = (numbers) => `${Math.round(median(numbers))} ms`;
