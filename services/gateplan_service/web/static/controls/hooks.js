// What components need of the world outside them: the service's answers, tasks that run on, and events.

import { useEffect, useLayoutEffect, useRef, useState } from "../vendor/hooks.js";

/** Draws again whenever it changes. @template S @param {import("../observable.js").Observable<S>} observable */
export function useObserved(observable) {
  const [, redraw] = useState(observable.state);
  useLayoutEffect(() => {
    redraw(observable.state);
    return observable.listen(() => redraw(observable.state));
  }, [observable]);
  return observable.state;
}

/**
 * The answer to a question that is asked anew when `inputs` have changed, and rested for `restMs`.
 * The last answer stays meanwhile.
 * @template T @param {(signal: AbortSignal) => Promise<T> | null} ask @param {unknown[]} inputs
 */
export function useAnswer(ask, inputs, restMs = 0) {
  const [got, setGot] = useState(/** @type {{ answer?: T | null, error?: Error, inputs?: unknown[] }} */ ({}));
  useLayoutEffect(() => {
    const stale = new AbortController();
    const timer = setTimeout(async () => {
      try {
        const answer = await ask(stale.signal);
        if (!stale.signal.aborted) setGot({ answer, inputs });
      } catch (error) {
        if (!stale.signal.aborted) setGot({ error: /** @type {Error} */ (error), inputs });
      }
    }, restMs);
    return () => {
      clearTimeout(timer);
      stale.abort();
    };
  }, inputs);
  return { answer: got.answer, error: got.error, isFresh: inputs.every((one, index) => one === got.inputs?.[index]) };
}

/**
 * Runs a task until the component goes or `inputs` change. The task may `show` one value after another.
 * @template T @param {(show: (value: T) => void, signal: AbortSignal) => Promise<unknown>} task @param {unknown[]} inputs
 */
export function useTask(task, inputs) {
  const [value, show] = useState(/** @type {T | null} */ (null));
  const { error, isFresh } = useAnswer((signal) => task((one) => signal.aborted || show(one), signal), inputs);
  return { value, error: isFresh ? error : undefined };
}

/** What a button starts: once at a time, and with the reason if it fails. */
export function useAction() {
  const [state, setState] = useState(/** @type {{ isBusy: boolean, error?: Error }} */ ({ isBusy: false }));
  /** @param {() => unknown} action */
  async function run(action) {
    if (state.isBusy) return;
    setState({ isBusy: true });
    try {
      await action();
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error: /** @type {Error} */ (error) });
    }
  }
  return { ...state, run, clear: () => setState({ isBusy: state.isBusy }) };
}

/** Listens on the window. @param {string} kind @param {(event: any) => unknown} listener */
export function useEvent(kind, listener) {
  const latest = useRef(listener);
  latest.current = listener;
  useLayoutEffect(() => {
    const over = new AbortController();
    addEventListener(kind, (event) => latest.current(event), { signal: over.signal });
    return () => over.abort();
  }, []);
}

/** @param {number | null} seconds Null for never. @param {() => unknown} action */
export function useInterval(seconds, action) {
  const latest = useRef(action);
  latest.current = action;
  useEffect(() => {
    const timer = seconds === null ? undefined : setInterval(() => latest.current(), 1000 * seconds);
    return () => clearInterval(timer);
  }, [seconds]);
}

/** @param {string} [title] */
export function useTitle(title) {
  useEffect(() => {
    document.title = title ? `${title} · gateplan` : "gateplan";
  }, [title]);
}

/** A state that outlasts its component, such as a form that is left for a look at the board. Null starts it anew.
 * @template T @param {Map<string, any>} kept @param {string} name @param {() => T} first @returns {[T, (value: T | null) => void]} */
export function useKept(kept, name, first) {
  const [state, setState] = useState(() => kept.get(name) ?? first());
  /** @param {T | null} value */
  function keep(value) {
    kept.set(name, value);
    setState(value ?? first());
  }
  return [state, keep];
}
