// Loaded only when people are looked for. Its Node builds are CommonJS, whose names a bundler gives only to a static import.
export * as tf from '@tensorflow/tfjs-core';
export { loadGraphModel } from '@tensorflow/tfjs-converter';
export { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
