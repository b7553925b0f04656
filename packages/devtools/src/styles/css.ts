/** Leaves the text as it is. The tag lets Prettier and editors treat it as CSS. */
export const css = String.raw;
