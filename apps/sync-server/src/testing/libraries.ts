// Tests outside this package take its libraries from here, so that they share one copy of Yjs with the provider.
export { HocuspocusProvider, HocuspocusProviderWebsocket } from '@hocuspocus/provider';
export { IncomingMessage, MessageType, OutgoingMessage } from '@hocuspocus/server';
export { Redis } from 'ioredis';
export { SignJWT, UnsecuredJWT } from 'jose';
export { Client } from 'pg';
export { WebSocket } from 'ws';
export * as Y from 'yjs';
