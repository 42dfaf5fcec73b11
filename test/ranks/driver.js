// Runs a list of cases under one mpirun, so that each does not pay for starting the ranks.
import { readFileSync, writeFileSync } from 'node:fs';
import { onRanks, prepare } from '@kinemesh/cli';
import { CaseDocument, runToFolder } from '@kinemesh/core';

const [jobsFile, outcomesFile] = process.argv.slice(2);

await onRanks(async (ranks) => {
  const outcomes = [];
  for (const { source, options } of JSON.parse(readFileSync(jobsFile, 'utf8'))) {
    const warnings = [];
    const log = { info() {}, warn: (message) => warnings.push(message) };
    try {
      const document = source.includes?.('\n') ? CaseDocument.fromContent(source) : source;
      const simulation = await prepare(document, { ...options, log }, ranks);
      const result = await runToFolder(simulation, options);
      ranks.together(() => {});
      const divided = simulation.domains.filter(({ division }) => division).map(({ name }) => name);
      outcomes.push({ ...result, divided, warnings });
    } catch (error) {
      outcomes.push({ error: ranks.agreeOn(error).stack });
    }
  }
  if (ranks.isRoot) writeFileSync(outcomesFile, JSON.stringify(outcomes));
});
