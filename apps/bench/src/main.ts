import { parseCommand, usage, type Command } from './command-line.js';
import { browserVersion, whyNoBrowser } from './harness/browser.js';
import { describeRun } from './report/environment.js';
import { renderSection, renderTargets, type Section } from './report/markdown.js';
import { writeSection } from './report/page.js';
import { Progress } from './report/progress.js';
import { SUITES } from './suites.js';

/** Runs the suites, printing and writing each as it ends. One that fails is reported, and the others still run. */
async function runSuites(
  { suites, options, write }: Command,
  description: string,
): Promise<{ sections: Section[]; failed: string[] }> {
  const progress = new Progress();
  const sections: Section[] = [];
  const failed: string[] = [];
  for (const [position, suite] of suites.entries()) {
    const { name, title } = suite;
    const obstacle = suite.needsBrowser ? whyNoBrowser() : undefined;
    if (obstacle) {
      console.error(`Skipping "${name}". ${obstacle}`);
      continue;
    }
    try {
      const findings = await suite.run({
        ...options,
        progress: (message, detail) =>
          progress.show(`${position + 1}/${suites.length} ${name}: ${message}`, detail),
      });
      progress.clear();
      sections.push({ title, ...findings });
      console.log(`\n${renderSection({ title, ...findings })}\n`);
      if (write) await writeSection(suite, findings, description);
    } catch (error) {
      progress.clear();
      console.error(`The suite "${name}" failed.`, error);
      failed.push(name);
    }
  }
  console.error(`Measured in ${progress.elapsed()}.`);
  return { sections, failed };
}

/** Runs the benchmark, and gives the process's exit code. */
export async function main(args: string[]): Promise<number> {
  let command: Command;
  try {
    command = parseCommand(args, SUITES);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${usage(SUITES)}`);
    return 2;
  }
  if (command.help) {
    console.log(usage(SUITES));
    return 0;
  }

  const usesBrowser = command.suites.some((suite) => suite.needsBrowser) && !whyNoBrowser();
  const description = describeRun(args, usesBrowser ? await browserVersion() : undefined);
  const { sections, failed } = await runSuites(command, description);
  const targets = sections.flatMap((section) => section.targets ?? []);
  if (targets.length > 0) console.log(`\n${renderTargets(targets)}\n`);
  console.log(description);

  if (failed.length > 0) {
    console.error(
      `\nFailed: ${failed.join(', ')}.${command.write ? ' Their sections were left as they were.' : ''}`,
    );
    return 1;
  }
  return command.check && targets.some(({ met }) => !met) ? 1 : 0;
}
