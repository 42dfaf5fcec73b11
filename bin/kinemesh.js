#!/usr/bin/env node
import { bundleIsCurrent, loadBundle, tuneEngine } from './bundle.js';

tuneEngine();
const { main } = bundleIsCurrent() ? loadBundle() : await import('@kinemesh/cli');
await main(process.argv.slice(2));
