declare module '*.txt' {
  export default function fill(name: string): string;
}
