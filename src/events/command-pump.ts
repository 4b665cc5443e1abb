// The API through which a client makes pumps, listens to them and learns what the host offers.
// Invariant: a client can remove only its own listeners, and all of them go when it closes.
import type { Call } from './call.js';
import type { OpDefinition } from './definition.js';
import { Dispatcher } from './dispatcher.js';
import { DispatchError, messageOf } from './errors.js';
import type { EventHub } from './hub.js';
import { OpTable } from './op-table.js';
import type { Connection, Listener, Pump } from './pump.js';
import { TIMERS } from './timers.js';
import { convert, type EventMap } from './values.js';

/** Receives what is posted on a client's reply pump, and on each pump that it listens to. */
export type Deliver = (pumpName: string, event: unknown) => void;

const NEWPUMP_LISTENER = 'LuaListener';

/** One table serves all command pumps, which makes a client cheap. */
let sharedTable: OpTable | undefined;

function op(
  description: string,
  required: string[] | null,
  answer: (commands: CommandPump, request: EventMap) => object | void,
): OpDefinition {
  return {
    description,
    required,
    repliesItself: true,
    handler(this: CommandPump, request: EventMap, call) {
      (call as Call).send(answer(this, request));
    },
  };
}

function text(request: EventMap, key: string): string {
  try {
    return convert.string(request[key]);
  } catch (error) {
    throw new DispatchError(`${key}: ${messageOf(error)}`);
  }
}

function listenerKey(source: string, listener: string): string {
  return JSON.stringify([source, listener]);
}

export class CommandPump extends Dispatcher {
  /** Several under one key are anonymous. */
  #connections: Map<string, Connection[]> | undefined;
  #isClosed = false;

  constructor(
    hub: EventHub,
    pump: Pump,
    private readonly replyPump: string,
    private readonly deliver: Deliver,
  ) {
    super(hub, pump.name, (sharedTable ??= CommandPump.#makeTable()));
    pump.listen('', (request) => this.serve(request));
    hub.apis.set(pump.name, this);
  }

  static #makeTable(): OpTable {
    return new OpTable('command pump', {
      description: 'Makes pumps, listens to them and describes the APIs, for one script or plugin.',
      ops: {
        ping: op('Replies with nothing, to prove that the round trip works.', null, () => {}),
        newpump: op(
          'Makes a pump, of the given `type` if any, and listens to it. Replies with its real `name`.',
          ['name'],
          (commands, request) => commands.#newPump(request),
        ),
        listen: op(
          'Listens to `source`, or forwards it to `dest`. `tweak` makes the name `listener` unique.',
          ['source', 'listener'],
          (commands, request) => commands.#listen(request),
        ),
        stoplistening: op(
          'Removes a listener; `status` tells if this client had it.',
          ['source', 'listener'],
          (commands, request) => commands.#stopListening(request),
        ),
        getAPIs: op('Lists every API with its description.', null, ({ hub }) =>
          Object.fromEntries(hub.listApis().map(({ name, desc }) => [name, { desc }])),
        ),
        getAPI: op(
          'Describes one API and its ops.',
          ['api'],
          ({ hub }, request) => hub.describeApi(text(request, 'api')) ?? {},
        ),
        getFeatures: op('Lists the additions to the base protocol. There are none.', null, () => {}),
        getFeature: op('Gives the value of one feature, if it is known.', ['feature'], () => {}),
      },
    });
  }

  close(): void {
    this.#isClosed = true;
    this.#connections?.forEach((connections) => connections.forEach((each) => each.disconnect()));
    this.#connections = undefined;
    this.hub.apis.delete(this.name);
    this.hub.pumps.remove(this.name);
  }

  #newPump(request: EventMap): EventMap {
    const [name, type] = [text(request, 'name'), text(request, 'type')];
    try {
      const pump = this.hub.pumps.make(name, true, type || undefined);
      this.#connect(pump, NEWPUMP_LISTENER, '');
      return { name: pump.name };
    } catch (error) {
      throw new DispatchError(messageOf(error), { cause: error });
    }
  }

  #listen(request: EventMap): EventMap {
    const [name, destination] = [text(request, 'listener'), text(request, 'dest')];
    const source = this.hub.pumps.obtain(text(request, 'source'));
    let listener = name;
    if (convert.boolean(request.tweak)) {
      do listener = name + ++this.hub.tweakCount;
      while (source.hasListener(listener));
    }
    const status = !source.hasListener(listener);
    if (status) this.#connect(source, listener, destination);
    return { status, listener };
  }

  #stopListening(request: EventMap): EventMap {
    const key = listenerKey(text(request, 'source'), text(request, 'listener'));
    const connections = this.#connections?.get(key)?.filter(({ isConnected }) => isConnected) ?? [];
    this.#connections?.delete(key);
    for (const connection of connections) connection.disconnect();
    return { status: connections.length > 0 };
  }

  #connect(source: Pump, name: string, destination: string): void {
    // A mail drop calls the listener before `listen` returns, and the client may close meanwhile.
    const listener: Listener = (event) => {
      if (this.#isClosed) return false;
      const forward = () => this.hub.pumps.nesting.forward(destination, event);
      if (destination === TIMERS) return this.hub.timers.onBehalfOf(this.replyPump, forward);
      if (destination) return forward();
      this.deliver(source.name, event);
      return false;
    };
    const connection = source.listen(name, listener);
    if (this.#isClosed) return connection.disconnect();
    const key = listenerKey(source.name, name);
    this.#connections ??= new Map();
    this.#connections.set(key, [...(this.#connections.get(key) ?? []), connection]);
  }
}
