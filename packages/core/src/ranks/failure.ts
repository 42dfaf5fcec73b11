import { InputError, NumericalError } from '@kinemesh/compute';
import { StepRejected, UnphysicalState } from '../contracts/integrator.js';
import { OutputError } from '../output/folder.js';

/** Ends a rank's work because another's has ended. What went wrong there takes its place before anyone sees it. */
export class PeerFailed extends Error {}

/** The gravest first: a shorter step must not be tried where one rank has met something worse. */
const KINDS = [Error, OutputError, InputError, NumericalError, UnphysicalState, StepRejected];

/** An error as plain data. */
export interface Failure {
  readonly kind: number;
  readonly message: string;
  readonly stack?: string;
  readonly retryStep?: number;
}

export function failureOf(error: unknown): Failure | undefined {
  if (error instanceof PeerFailed) return undefined;
  if (!(error instanceof Error)) return { kind: 0, message: String(error) };
  const kind = KINDS.findLastIndex((known) => error instanceof known);
  return { kind, message: error.message, stack: error.stack, retryStep: (error as StepRejected).retryStep };
}

/** The one error that all ranks go on with. */
export function gravest(failures: readonly Failure[]): Error {
  const [{ kind, message, stack, retryStep }] = failures.toSorted(
    (a, b) => a.kind - b.kind || (a.retryStep ?? 0) - (b.retryStep ?? 0),
  );
  const error =
    KINDS[kind] === StepRejected ? new StepRejected(message, retryStep) : new KINDS[kind](message);
  return Object.assign(error, { stack });
}
