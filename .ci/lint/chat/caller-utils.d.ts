// Written by pkit build from the package's contracts. Change those, and not this file.

/** An integer of 64 bits or more. It arrives as a number while that is exact, up to 2^53 - 1, and as a bigint beyond. */
export type Integer = number | bigint;

/** A call failed. Its message is the `Err`, the reasons for which validation refused it, or the server's text. */
export class ApiError extends globalThis.Error {
  constructor(message: string, status: number, details?: unknown);
  /** The HTTP status. It is 200 for an `Err`, 401 if the login has ended, and 0 if there was no answer. */
  readonly status: number;
  /** The `Err`'s value, or the body of the response. */
  readonly details: unknown;
  /** What validation found, by parameter or field, such as `legs[2].cents`. It is empty for other failures. */
  readonly errors: { [path: string]: string[] };
}

export interface ClientOptions {
  /** The process's root, such as `http://localhost:8080/todo:todo:you.os`. By default it is found from the page's address. */
  baseUrl?: string | URL;
  /** Gives the path to call from the one that a method declares, for a process that binds another. */
  path?: (declared: string) => string;
  /** Cancels calls, which then throw its reason. */
  signal?: AbortSignal;
  /** Sends the calls, as to add headers. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** Gives a copy of a client that uses these options. */
export function withOptions<Client extends object>(client: Client, options: ClientOptions): Client;

/** As `JSON.parse`, but an integer beyond 2^53 - 1 becomes a bigint. Use it for what a WebSocket brings. */
export function parseJson<T = unknown>(text: string): T;

/** As `JSON.stringify`, but it takes bigints, and refuses NaN and infinities. */
export function toJson(value: unknown): string;

export const ChatPage: {
  /** The messages, by the other node's name. */
  get_chats(): Promise<{ [key: string]: ChatPage.Line[] }>;
  /** Ends once the message is saved. It is then sent until the other node has it. */
  post(request: ChatPage.SendRequest): Promise<void>;
};

export namespace ChatPage {
  /** A message. Until one of ours has arrived, it has its number in the outbox, or why the other node refused it. */
  export interface Line {
    author: string;
    content: string;
    pending?: Integer | null;
    refusal?: string | null;
  }

  export interface SendRequest {
    target: string;
    message: string;
  }
}
