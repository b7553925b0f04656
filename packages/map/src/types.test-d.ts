import { expectTypeOf } from 'vitest';
import { ANY, MultiKeyMap } from './index.js';

enum Suit {
  Hearts,
  Spades,
}

const cards = MultiKeyMap.from<[Suit, number, string], boolean>();
expectTypeOf(cards.get([Suit.Hearts, 1, 'a'])).toEqualTypeOf<boolean | undefined>();
expectTypeOf(cards.children([])).toEqualTypeOf<readonly Suit[]>();
expectTypeOf(cards.children([Suit.Spades, 1])).toEqualTypeOf<readonly string[]>();
expectTypeOf(cards.match([ANY, 1, ANY]).subMap([Suit.Hearts]).merge(cards)).toEqualTypeOf<typeof cards>();
// @ts-expect-error A part of the wrong type.
cards.get([Suit.Hearts, 'a', 1]);
// @ts-expect-error Too few parts.
cards.set([Suit.Hearts, 1], true);
// @ts-expect-error A prefix of the wrong type.
cards.deletePrefix(['a']);
// @ts-expect-error ANY outside a pattern.
cards.get([ANY, 1, 'a']);

const inferred = MultiKeyMap.from([[['a', 1], true]]);
expectTypeOf(inferred.set(['b', 2], false)).toEqualTypeOf<MultiKeyMap<[string, number], boolean>>();

const paths = MultiKeyMap.from<string[], number>();
expectTypeOf(paths.children(['a', 'b'])).toEqualTypeOf<readonly string[]>();
expectTypeOf(paths.match(['a', ANY]).get(['a', 'b', 'c'])).toEqualTypeOf<number | undefined>();

const readonlyKeys = MultiKeyMap.from<readonly [object, Date], string>([[[{}, new Date()], 'a']]);
expectTypeOf(MultiKeyMap.from(readonlyKeys).get([{}, new Date()])).toEqualTypeOf<string | undefined>();
