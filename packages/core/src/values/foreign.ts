// Values that another library keeps working on. They are known by how they behave, so none is imported.

/**
 * Whether an object is a library's live view of some data, such as reactive state or a draft. Freezing one
 * breaks its owner, so its data is copied out. Objects with getters are too, but those are found field by field.
 */
export function isLiveView(value: object): boolean {
  // Vue's proxies give themselves away by nothing else.
  if ((value as { __v_raw?: unknown }).__v_raw) return true;
  try {
    // This changes no object, frozen or not. Svelte's state and the drafts of every Immer refuse it.
    Object.setPrototypeOf(value, Object.getPrototypeOf(value));
  } catch {
    return true;
  }
  // MobX and Solid keep their books under hidden symbols.
  for (const symbol of Object.getOwnPropertySymbols(value)) {
    if (!Object.prototype.propertyIsEnumerable.call(value, symbol)) return true;
  }
  return false;
}

/**
 * Whether an object only looks plain: a React element, component or context, or a Vue node. Its renderer
 * writes to it and knows it by identity, so it is held like a class instance.
 */
export function belongsToRenderer(value: { $$typeof?: unknown; __v_isVNode?: unknown }): boolean {
  return typeof value.$$typeof === 'symbol' || value.__v_isVNode === true;
}
