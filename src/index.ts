export {
  compare,
  run,
  verify,
  type CompareOptions,
  type CompareResult,
  type RunOptions,
} from '@kinemesh/cli';
export type { RunResult } from '@kinemesh/core';
export * from '@kinemesh/sdk';
export type { Verdict } from '@kinemesh/testkit';
