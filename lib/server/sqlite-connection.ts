import { setTimeout } from 'node:timers/promises';
import Sqlite from 'libsql';
import { DISK_FULL, Interruption } from '../errors';
import { DatabaseBusyError } from './errors';

const SQLITE_BUSY = 5;
const SQLITE_FULL = 13;
const RETRY_MS = 25;
const LOCK_PATIENCE_MS = 10_000;
/** A statement this soon after a refusal was queued behind it, and so has done its waiting already. */
const SAME_WAIT_MS = 100;

export interface QueryResult {
  readonly columns: string[];
  readonly columnTypes: string[];
  readonly rows: unknown[][];
  readonly rowsAffected: number;
}

/** An extended result code has the primary one in its low byte. */
function resultCodeOf(error: unknown): number | undefined {
  return error instanceof Sqlite.SqliteError ? (error.rawCode ?? 0) & 0xff : undefined;
}

export function isBusy(error: unknown): boolean {
  return resultCodeOf(error) === SQLITE_BUSY;
}

function explained(error: unknown): unknown {
  return resultCodeOf(error) === SQLITE_FULL ? new Interruption(DISK_FULL) : error;
}

/**
 * One connection to a SQLite file, on which a write that returns has been committed.
 *
 * libsql does not reset a prepared statement that has met SQLITE_BUSY. Such a statement keeps every later one on its
 * connection from committing, although they report success. So locks are taken only through `exec`, which leaves no
 * statement behind, and a connection on which a prepared statement was refused is never used again.
 * SQLite's own busy timeout is not used, as it would block the thread.
 */
export class SqliteConnection {
  private handle?: Sqlite.Database;
  private isClosed = false;
  private waitingSince = 0;
  private lastRefusal = -Infinity;

  constructor(private readonly path: string) {}

  /** Runs statements that are outside any transaction, or that begin or end one. */
  exec(sql: string): Promise<void> {
    return this.whenUnlocked(() => void this.open().exec(sql));
  }

  read(sql: string, args: readonly unknown[] = []): Promise<QueryResult> {
    return this.whenUnlocked(() => this.run(sql, args));
  }

  /** Takes the write lock at once, as a transaction that has begun by reading cannot wait for it. */
  begin(): Promise<void> {
    return this.exec('BEGIN IMMEDIATE');
  }

  write(sql: string, args: readonly unknown[] = []): QueryResult {
    this.checkTransaction();
    return this.run(sql, args);
  }

  async commit(): Promise<void> {
    try {
      this.checkTransaction();
      await this.exec('COMMIT');
    } catch (error) {
      this.rollback();
      throw error;
    }
  }

  rollback(): void {
    try {
      if (this.handle?.inTransaction) this.handle.exec('ROLLBACK');
    } catch {
      this.discardHandle();
    }
  }

  async transaction<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    await this.begin();
    try {
      const result = await work();
      await this.commit();
      return result;
    } finally {
      this.rollback();
    }
  }

  close(): void {
    this.rollback();
    this.discardHandle();
    this.isClosed = true;
  }

  /** SQLite itself rolls back after some errors, such as a full disk. What follows must not then commit on its own. */
  private checkTransaction(): void {
    if (!this.handle?.inTransaction)
      throw new Error('The database gave up this change after an error. Nothing of it was stored.');
  }

  private open(): Sqlite.Database {
    if (this.isClosed) throw new Error('The database has been closed.');
    if (this.handle) return this.handle;
    const handle = new Sqlite(this.path);
    try {
      // With anything less than FULL, a power cut can undo a commit to a write-ahead log.
      handle.exec('PRAGMA foreign_keys=ON; PRAGMA synchronous=FULL; PRAGMA fullfsync=ON');
    } catch (error) {
      handle.close();
      throw error;
    }
    return (this.handle = handle);
  }

  private discardHandle(): void {
    this.handle?.close();
    this.handle = undefined;
  }

  private run(sql: string, args: readonly unknown[]): QueryResult {
    const statement = this.open().prepare(sql);
    const values = args.map((value) => (typeof value === 'boolean' ? Number(value) : value));
    try {
      if (!statement.reader)
        return { columns: [], columnTypes: [], rows: [], rowsAffected: statement.run(values).changes };
      const columns = statement.columns();
      return {
        columns: columns.map(({ name }) => name),
        columnTypes: columns.map(({ type }) => type ?? ''),
        rows: statement.raw(true).all(values) as unknown[][],
        rowsAffected: 0,
      };
    } catch (error) {
      if (isBusy(error)) {
        this.rollback();
        this.discardHandle();
      }
      throw explained(error);
    }
  }

  private async whenUnlocked<Result>(attempt: () => Result): Promise<Result> {
    const isSameWait = performance.now() - this.lastRefusal < SAME_WAIT_MS;
    if (!isSameWait) this.waitingSince = performance.now();
    for (;;) {
      try {
        const result = attempt();
        this.lastRefusal = -Infinity;
        return result;
      } catch (error) {
        if (!isBusy(error)) throw explained(error);
      }
      this.lastRefusal = performance.now();
      if (this.lastRefusal - this.waitingSince > LOCK_PATIENCE_MS) throw new DatabaseBusyError(this.path);
      await setTimeout(RETRY_MS);
    }
  }
}
