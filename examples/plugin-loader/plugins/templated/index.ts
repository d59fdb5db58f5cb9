export { default as greet } from './greeting.txt';
