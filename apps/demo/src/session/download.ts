import { cityFrom, DATA_VERSION } from '../world/data-file.js';
import type { CityRow, DataHeader } from '../world/data-file.js';
import type { City, Country } from '../world/tables.js';

/** The contents of the data file. */
export interface WorldData {
  readonly countries: readonly Country[];
  readonly cities: readonly City[];
}

/** The whole lines of a body. One that was cut off is left out. */
async function* linesOf(body: NonNullable<Response['body']>): AsyncGenerator<string> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

function parseHeader(line: string): DataHeader {
  const header: Partial<DataHeader> = line.startsWith('{') ? JSON.parse(line) : {};
  if (header.version !== DATA_VERSION) throw new Error('The server sent something other than the data.');
  return header as DataHeader;
}

/** Reads the data file as it arrives, awaiting `onProgress` after each line. It never gives part of one. */
export async function readWorldData(
  response: Response,
  onProgress: (loaded: number, total: number) => Promise<void> | void,
): Promise<WorldData> {
  if (!response.ok || !response.body) throw new Error(`The server answered with status ${response.status}.`);
  let header: DataHeader | undefined;
  const cities: City[] = [];
  for await (const line of linesOf(response.body)) {
    if (header) for (const row of JSON.parse(line) as CityRow[]) cities.push(cityFrom(row));
    else header = parseHeader(line);
    await onProgress(cities.length, header.cityCount);
  }
  if (cities.length !== header?.cityCount) throw new Error('The download ended early.');
  return { countries: header.countries, cities };
}
