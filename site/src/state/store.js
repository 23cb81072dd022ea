import { useLayoutEffect, useState } from "preact/hooks";

/**
 * @template T
 * @typedef {object} Store
 * @property {() => T} get
 * @property {(changes: Partial<T>) => void} update
 * @property {(listener: (state: T) => void) => () => void} subscribe
 */

/**
 * @template {object} T
 * @param {T} state
 * @returns {Store<T>}
 */
export function createStore(state) {
  /** @type {Set<(state: T) => void>} */
  const listeners = new Set();
  return {
    get: () => state,
    update(changes) {
      state = { ...state, ...changes };
      for (const listener of listeners) listener(state);
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

/**
 * The store's state, drawing the component again whenever it changes.
 * @template T
 * @param {Pick<Store<T>, "get" | "subscribe">} store
 */
export function useStore(store) {
  const [, setSeen] = useState(store.get());
  useLayoutEffect(() => {
    setSeen(store.get());
    return store.subscribe(setSeen);
  }, [store]);
  return store.get();
}
