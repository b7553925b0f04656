// The main module of a measuring process: calls one export of a bundle and sends back what it returns.

/** What the driver asks of the process. */
export interface Call {
  readonly moduleUrl: string;
  readonly name: string;
  readonly input: unknown;
}

/** What the process sends to the driver. */
export type Reply = { readonly event: unknown } | { readonly output: unknown };

function send(reply: Reply): Promise<void> {
  return new Promise((resolve) => process.send!(reply, () => resolve()));
}

process.once('disconnect', () => process.exit(1));
process.once('message', async ({ moduleUrl, name, input }: Call) => {
  const module = await import(/* @vite-ignore */ moduleUrl);
  await send({ output: await module[name](input, (event: unknown) => send({ event })) });
  process.exit(0);
});
