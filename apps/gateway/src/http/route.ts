// Binds a controller's method to a route of #api, which then decides what the method receives and may return.
import {
  applyDecorators,
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  HttpCode,
  type PipeTransform,
  RequestMapping,
  RequestMethod,
  Res,
  UseGuards,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  type JsonOf,
  type LineOf,
  type MediaTypeOf,
  type NDJSON,
  type RouteDefinition,
  type RouteName,
  ROUTES,
  type Routes,
} from '#api';
import { Access } from '../access/access-rule.js';
import { requireOperator } from '../access/caller.js';
import type { Exchange } from './exchange.js';
import { type Input, RequestParser } from './parameters.js';
import { Payload } from './payload.js';

/** What a route's handler may return: its JSON reply, that reply already encoded, its lines, or nothing. */
type Result<Name extends RouteName> =
  | JsonOf<Name>
  | Payload<Exclude<MediaTypeOf<Name>, typeof NDJSON>, [JsonOf<Name>] extends [never] ? string : JsonOf<Name>>
  | Payload<Extract<MediaTypeOf<Name>, typeof NDJSON>, LineOf<Name>>
  | (Routes[Name] extends { otherStatuses: { 304: string } } ? undefined : never)
  | (Routes[Name] extends { reply: unknown } ? never : void);

type Handler<Name extends RouteName, Parsed> = (
  exchange: Exchange,
  input: Parsed,
) => Result<Name> | Promise<Result<Name>>;

/** Reads a request in a way of its own, where a published API checks or combines the parts differently. */
type Reader<Name extends RouteName, Parsed> = (request: RequestParser<Name>) => Parsed | Promise<Parsed>;

/**
 * Makes a method the handler of a route. Once the caller is admitted, a pipe parses the request with the route's
 * schemas, and the method is called with the exchange and the result. It does not compile unless its input and its
 * reply are the route's.
 */
export function Route<Name extends RouteName, Parsed = Input<Name>>(
  name: Name,
  read?: Reader<Name, Parsed>,
): <Method extends Handler<Name, Parsed>>(
  controller: object,
  key: string,
  descriptor: TypedPropertyDescriptor<Method>,
) => void {
  const { access, aliases = [], status = 200 }: RouteDefinition = ROUTES[name];
  const [method, path] = name.split(' ') as [keyof typeof RequestMethod, string];
  return (controller, _key, { value: handler }) => {
    // Nest is given a method of its own, named after the route. So the handler stays an ordinary method, and may
    // serve several routes.
    const descriptor = { value: sendingResultOf(handler!) };
    Object.defineProperty(controller, name, descriptor);
    Res()(controller, name, 0);
    FromExchange(new InputPipe(name, read))(controller, name, 1);
    applyDecorators(
      RequestMapping({ method: RequestMethod[method], path: [path, ...aliases].map(routerPathOf) }),
      HttpCode(status),
      ...(access === 'operator' ? [Access('admin'), UseGuards(OPERATOR_GUARD)] : [Access(access)]),
    )(controller, name, descriptor);
  };
}

const FromExchange = createParamDecorator((_: unknown, host: ExecutionContext) => exchangeIn(host));

/** One pipe reads the whole request. Nest would run several at once, and so read a body before the query was checked. */
class InputPipe<Name extends RouteName> implements PipeTransform<Exchange> {
  constructor(
    private readonly name: Name,
    private readonly read: Reader<Name, unknown> = (request) => request.all(),
  ) {}

  transform(exchange: Exchange): unknown {
    return this.read(new RequestParser(this.name, exchange));
  }
}

/** It runs after the guard that checks the key. */
const OPERATOR_GUARD: CanActivate = {
  canActivate(host) {
    requireOperator(exchangeIn(host).caller);
    return true;
  },
};

/**
 * Sends a handler's result without Nest's help. For a result that Nest sends, it keeps the whole request in a weak map
 * until the next full garbage collection, which slows the busy routes.
 */
function sendingResultOf<Parsed>(
  handler: (exchange: Exchange, input: Parsed) => unknown,
): (reply: FastifyReply, input: Parsed) => Promise<void> {
  async function send(this: unknown, reply: FastifyReply, input: Parsed): Promise<void> {
    const result: unknown = await handler.call(this, reply.request.exchange, input);
    await (result instanceof Payload ? reply.type(result.contentType).send(result.data) : reply.send(result));
  }
  return Object.defineProperty(send, 'name', { value: handler.name });
}

function exchangeIn(host: ExecutionContext): Exchange {
  return host.switchToHttp().getRequest<FastifyRequest>().exchange;
}

/** Turns OpenAPI's `{name}` into the router's `:name`. `{rest}` stands for the rest of the path. */
function routerPathOf(path: string): string {
  return path.replace('{rest}', '*').replace(/\{(\w+)\}/g, ':$1');
}
