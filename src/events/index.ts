// What the `raffia` entry exports of the event system. All of it is kept in every later release.
// Other layers take the rest from its own file: `Client` (client.js), `nextTurn` (next-turn.js),
// `isMap` (values.js), `replyPumpOf` (replies.js) and `messageOf` (errors.js).
export type { Api } from './api.js';
export { systemClock, type Clock, type ClockTimer } from './clock.js';
export type {
  ApiDefinition,
  ApiMetadata,
  CallContext,
  DispatcherDefinition,
  Handler,
  ApiLimits,
  OpDefinition,
  OpMetadata,
  OpSummary,
  ParameterType,
} from './definition.js';
export { Dispatcher } from './dispatcher.js';
export { DispatchError, UnknownOpError } from './errors.js';
export { EventHub, type EventHubOptions, type EventHubStats } from './hub.js';
export type { Logger } from './logger.js';
export { PumpRegistry, type PumpFactory } from './pump-registry.js';
export { LogProxy, MailDrop, Pump, type Connection, type Listener, type ListenerOrder } from './pump.js';
export type { ResponseBuilder } from './response.js';
export { convert, type EventValue } from './values.js';
export { VirtualClock } from './virtual-clock.js';
