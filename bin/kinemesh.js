#!/usr/bin/env node
import { bundleIsCurrent, loadBundle } from './bundle.js';
import { reserveLargePages, tuneEngine } from './tuning.js';

tuneEngine();
reserveLargePages();
const { main } = bundleIsCurrent() ? loadBundle() : await import('@kinemesh/cli');
await main(process.argv.slice(2));
