// The command line: serve, make a token, or import a data folder.
import type { Authorize } from './access/access.js';
import { bySharedToken, loadToken } from './access/shared-token.js';
import { bySignedToken, signToken } from './access/signed-tokens.js';
import { addressOf, codeOf, messageOf } from './errors.js';
import { startServer } from './server.js';
import { importSettings, serverSettings, tokenSettings, USAGE } from './settings.js';
import { Database } from './storage/database.js';
import { importFolder } from './storage/transfer.js';

const { KEYFOLD_SYNC_SECRET: secret, KEYFOLD_SYNC_TOKEN: chosenToken } = process.env;

async function serve(args: string[]): Promise<void> {
  const settings = serverSettings(args);
  const { folder, databaseUrl, redisUrl } = settings;
  const { authorize, description } = await chooseTokens(folder);
  const server = await startServer(settings, authorize);

  // Hocuspocus leaves some of its promises unwatched. One document's trouble must not cost others their changes.
  process.on('unhandledRejection', (error) => console.error('Carrying on after an error:', error));

  let stopping: Promise<never> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    // Ctrl+C arrives more than once under npm, and a repeat must not cut the save short.
    process.on(signal, () => (stopping ??= server.stop().then(() => process.exit(0), fail)));
  }

  console.log(
    [
      `Sync server: ${server.url}`,
      `Token:       ${description}`,
      ...(redisUrl ? [`Redis:       ${addressOf(redisUrl)}`] : []),
      `Documents:   ${databaseUrl ? addressOf(databaseUrl) : folder}`,
    ].join('\n'),
  );
}

async function chooseTokens(folder: string): Promise<{ authorize: Authorize; description: string }> {
  if (secret !== undefined) {
    const note = chosenToken === undefined ? '' : ' (KEYFOLD_SYNC_TOKEN opens nothing)';
    return { authorize: bySignedToken(secret), description: `signed with KEYFOLD_SYNC_SECRET${note}` };
  }
  const token = await loadToken(folder, chosenToken);
  const description = chosenToken === undefined ? token : 'as set in KEYFOLD_SYNC_TOKEN';
  return { authorize: bySharedToken(token), description };
}

async function printToken(args: string[]): Promise<void> {
  const { rights, seconds } = tokenSettings(args);
  if (secret === undefined) throw new Error('Set KEYFOLD_SYNC_SECRET to the secret that the server has.');
  console.log(await signToken(secret, rights, seconds));
}

async function importData(args: string[]): Promise<void> {
  const { folder, databaseUrl } = importSettings(args);
  const database = await Database.open(databaseUrl);
  const { files, problems } = await importFolder(folder, database).catch((cause: unknown) => {
    throw new Error(`Could not finish importing ${folder}: ${messageOf(cause)}`, { cause });
  });
  await database.close();
  console.log(`Imported ${files.length} of ${files.length + problems.length} documents from ${folder}.`);
  if (problems.length > 0) throw new Error(problems.join('\n'));
}

async function main(args: string[]): Promise<void> {
  if (args.includes('--help') || args.includes('-h')) return console.log(USAGE);
  if (args[0] === 'token') return printToken(args.slice(1));
  if (args[0] === 'import') return importData(args.slice(1));
  return serve(args);
}

function fail(error: unknown): never {
  console.error(messageOf(error));
  if (codeOf(error) === 'EADDRINUSE') console.error('Stop what is using that port, or pass another --port.');
  if (codeOf(error)?.startsWith('ERR_PARSE_ARGS')) console.error(`\n${USAGE}`);
  process.exit(1);
}

main(process.argv.slice(2)).catch(fail);
