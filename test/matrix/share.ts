// Judges every n-th combination of the matrix from the k-th on, and prints the verdicts by slice.
import { SLICES } from './combinations.js';
import { judge, labelOf } from './trial.js';

const [first, stride] = process.argv.slice(2).map(Number);
const verdicts = {};
for (const [slice, combinations] of Object.entries(SLICES)) {
  verdicts[slice] = [];
  for (let k = first; k < combinations.length; k += stride) {
    const { fault, refused } = await judge(combinations[k]);
    if (fault) console.error(`${labelOf(combinations[k])}: ${fault}`);
    verdicts[slice].push(fault ? 'neither' : refused ? 'refused' : 'work');
  }
  if (first === 0) console.error(`Done: ${slice}`);
}
console.log(JSON.stringify(verdicts));
