/** What to tell a user whose login has ended. */
export const loggedOut: string;

export interface Listeners<Push> {
  /** The socket's address. It defaults to the page's base. */
  url?: string;
  /** Runs each time that it connects. Pushes may have been missed, so load everything anew. */
  onOpen?: () => void;
  onMessage: (push: Push) => void;
  /** Runs while it is not connected, with words for the user. */
  onDown: (reason: string) => void;
}

/** Keeps a WebSocket of JSON messages open. `send` throws while it is not. */
export function connect<Push>(listeners: Listeners<Push>): { send(message: unknown): void; close(): void };

/** Fetches JSON from a route. Whatever goes wrong, the error's message suits a user. */
export function request<T>(url: string, options?: RequestInit): Promise<T>;

/** What the user has open, kept in the page's address so that a reload or a login comes back to it. */
export const place: { get(): string | undefined; set(open: string): void };

export function $(selector: string): HTMLElement;

/** Makes an element. Text only ever becomes text, never HTML. */
export function make(tag: string, properties?: object, ...children: (Node | string)[]): HTMLElement;

/** Replaces an element's children, and gives the focus back to the one with the same id. */
export function redraw(parent: Element, children: Node[]): void;

/** Shows text in the element `#problem`, or clears it. */
export function showProblem(text?: string): void;

/** Gives a call's result and clears `#problem`, or shows its error there and gives undefined. */
export function attempt<T>(call: Promise<T>): Promise<T | undefined>;
