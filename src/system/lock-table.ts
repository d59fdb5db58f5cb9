export type LockMode = 'read' | 'read-write';

/** The locks that one holder needs, by their keys. */
export type Claims = ReadonlyMap<string, LockMode>;

export interface LockRequest {
  claims: Claims;
  readonly onGranted: () => void;
}

/** Where a key is claimed twice, the stronger mode counts. */
export function joinClaims(claims: Iterable<readonly [key: string, mode: LockMode]>): Claims {
  const joined = new Map<string, LockMode>();
  for (const [key, mode] of claims) if (joined.get(key) !== 'read-write') joined.set(key, mode);
  return joined;
}

function areInConflict(one: Claims, other: Claims): boolean {
  for (const [key, mode] of one) {
    const theirs = other.get(key);
    if (theirs && (theirs === 'read-write' || mode === 'read-write')) return true;
  }
  return false;
}

/**
 * Grants all of a request's locks at once or none, so that no holder waits for more and nothing can deadlock.
 * A request never overtakes an earlier one that it conflicts with, so that readers cannot starve a writer.
 */
export class LockTable {
  private readonly held = new Set<LockRequest>();
  private readonly waiting = new Set<LockRequest>();

  get holderCount(): number {
    return this.held.size;
  }

  request(request: LockRequest): void {
    this.waiting.add(request);
    this.grant();
  }

  /** Also withdraws a request that still waits. */
  release(request: LockRequest): void {
    if (this.held.delete(request) || this.waiting.delete(request)) this.grant();
  }

  private grant(): void {
    let ahead = joinClaims([...this.held].flatMap(({ claims }) => [...claims]));
    for (const request of this.waiting) {
      const isFree = !areInConflict(request.claims, ahead);
      ahead = joinClaims([...ahead, ...request.claims]);
      if (!isFree) continue;
      this.waiting.delete(request);
      this.held.add(request);
      request.onGranted();
    }
  }
}
