const numbers = /* @__PURE__ */ new Intl.NumberFormat('en');

/** `135,233`. */
export function figure(count: number): string {
  return numbers.format(count);
}

/** `1 key`, `2,000 keys`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

/** `1 entity`, `2,000 entities`. */
export function entityCount(count: number): string {
  return counted(count, 'entity', 'entities');
}
