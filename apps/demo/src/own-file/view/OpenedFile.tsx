import { type ReactNode, useState } from 'react';
import { canIndex, leavesOf } from '../keys/columns.js';
import { type Answers, count } from '../reader/index.js';
import { Choices } from './Choices.js';
import { Explore } from './Explore.js';
import { FocusedHeading } from './FocusedHeading.js';
import { Keys, type Loaded } from './Keys.js';
import { PreviewTable } from './PreviewTable.js';
import { useReading } from './use-reading.js';

/** One file, from its preview to its store. */
export function OpenedFile({ file }: { file: File }): ReactNode {
  const [answers, setAnswers] = useState<Answers>({});
  const [loaded, setLoaded] = useState<Loaded>();
  const [visits, setVisits] = useState(0);
  const { outcome, worker, isBusy } = useReading(file, answers);
  const preview = outcome?.preview;

  function goBack(): void {
    setLoaded(undefined);
    setVisits(visits + 1);
  }

  return (
    <>
      {/* Hidden rather than removed, so that the chosen keys are still there on coming back. */}
      <div className="stack" hidden={loaded !== undefined}>
        <section className="panel" aria-label="Preview">
          <div className="panel-header">
            <FocusedHeading key={visits}>{file.name}</FocusedHeading>
            <p className="muted" role="status">
              {isBusy
                ? `Reading${file.size < 1e6 ? '' : ` ${Math.round(file.size / 1e6)} MB`}…`
                : preview &&
                  `${preview.format}, ${count(preview.size, 'row')}, ${count(leavesOf(preview.columns).length, 'column')}`}
            </p>
          </div>
          <div className="panel-body stack">
            {isBusy && <progress aria-label="Reading the file" className={outcome && 'own-file-rereading'} />}
            {outcome?.refusal && (
              <p className="alert error" role="alert">
                {outcome.refusal}
              </p>
            )}
            {outcome && (
              <Choices
                choices={outcome.choices}
                notes={preview?.notes ?? []}
                answers={answers}
                isRefused={!preview}
                onAnswer={(id, value) => setAnswers({ ...answers, [id]: value })}
              />
            )}
            {preview && <PreviewTable preview={preview} />}
          </div>
        </section>
        {preview && worker && (
          <Keys
            // The chosen keys outlast another reading for as long as the columns do.
            key={JSON.stringify(
              preview.columns.map((column) => [column.name, canIndex(column), column.kind === 'list']),
            )}
            preview={preview}
            worker={isBusy ? undefined : worker}
            onLoad={setLoaded}
          />
        )}
      </div>
      {loaded && <Explore {...loaded} fileName={file.name} onBack={goBack} />}
    </>
  );
}
