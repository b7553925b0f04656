// JSON Web Tokens that name the documents which their bearer may read or write, and until when.
import { errors, jwtVerify, SignJWT } from 'jose';
import { messageOf, Refusal } from '../errors.js';
import type { Authorize } from './access.js';

const ALGORITHM = 'HS256';
/** Keeps out tokens that were signed with the same secret for another purpose. */
const AUDIENCE = 'keyfold-sync';
/** Whoever holds one token can guess at the secret offline. */
const MIN_SECRET_BYTES = 32;

/** The exact names of documents. Writing includes reading. */
export interface Rights {
  readonly read: readonly string[];
  readonly write: readonly string[];
}

/** Makes a token that lasts for `seconds`. */
export function signToken(secret: string, { read, write }: Rights, seconds: number): Promise<string> {
  return new SignJWT({ read, write })
    .setProtectedHeader({ alg: ALGORITHM })
    .setAudience(AUDIENCE)
    .setExpirationTime(Math.ceil(Date.now() / 1000) + seconds)
    .sign(keyOf(secret));
}

/** Lets in whoever gives an unexpired token, signed with `secret`, that names the document. */
export function bySignedToken(secret: string): Authorize {
  const key = keyOf(secret);
  return async (token, name) => {
    const { payload } = await jwtVerify(token, key, {
      algorithms: [ALGORITHM],
      audience: AUDIENCE,
      requiredClaims: ['exp'],
    }).catch((error: unknown) => {
      const reason = error instanceof errors.JWTExpired ? 'token-expired' : 'permission-denied';
      throw new Refusal(reason, `Refused a client's token: ${JSON.stringify(messageOf(error))}.`);
    });
    const isListedIn = (claim: unknown): boolean => Array.isArray(claim) && claim.includes(name);
    const canWrite = isListedIn(payload.write);
    if (canWrite || isListedIn(payload.read)) return { canWrite, expiresAt: payload.exp! * 1000 };
    throw new Refusal('permission-denied', 'Refused a client whose token does not name the document.');
  };
}

function keyOf(secret: string): Uint8Array {
  const key = new TextEncoder().encode(secret);
  if (Buffer.byteLength(secret.trim()) >= MIN_SECRET_BYTES) return key;
  throw new Error(
    `KEYFOLD_SYNC_SECRET must have at least ${MIN_SECRET_BYTES} characters. "openssl rand -hex 32" makes a good one.`,
  );
}
