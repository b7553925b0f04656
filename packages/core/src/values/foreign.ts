// Values that another library keeps working on. They are known by how they behave, so none is imported.

/**
 * Whether an object is a library's live view of some data, such as reactive state or a draft. Freezing one
 * breaks its owner, so its data is copied out. Objects with getters are too, but those are found field by field.
 */
export function isLiveView(value: object): boolean {
  // Vue's proxies and MobX's arrays answer for fields that they do not have.
  const { __v_raw, spliceWithArray } = value as Record<string, unknown>;
  if (__v_raw || spliceWithArray) return true;
  try {
    // This changes no object, frozen or not. Svelte's state and the drafts of every Immer refuse it.
    Object.setPrototypeOf(value, Object.getPrototypeOf(value));
  } catch {
    return true;
  }
  // MobX and Solid keep their books under hidden symbols. Listing those is slow, so it is the last resort.
  return (
    !showsItsData(value) && Object.getOwnPropertySymbols(value).some((symbol) => isHidden(value, symbol))
  );
}

/** Whether a field is a getter, or missing, where an ordinary object would hold the value itself. */
export function isComputed(object: object, field: string | number): boolean {
  return !('value' in (Object.getOwnPropertyDescriptor(object, field) ?? {}));
}

/** Whether there is a first element that is ordinary, or any field, whose getter would be noticed later. */
function showsItsData(value: object): boolean {
  if (Array.isArray(value)) return !isComputed(value, 0);
  for (const field in value) if (Object.hasOwn(value, field)) return true;
  return false;
}

function isHidden(value: object, symbol: symbol): boolean {
  return !Object.prototype.propertyIsEnumerable.call(value, symbol);
}

/**
 * Whether an object only looks plain: a React element, component or context, or a Vue node. Its renderer
 * writes to it and knows it by identity, so it is held like a class instance.
 */
export function belongsToRenderer(value: { $$typeof?: unknown; __v_isVNode?: unknown }): boolean {
  return typeof value.$$typeof === 'symbol' || value.__v_isVNode === true;
}
