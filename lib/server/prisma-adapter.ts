import { PrismaLibSql } from '@prisma/adapter-libsql';
import { SqliteConnection, type QueryResult } from './sqlite-connection';

type LibsqlClient = ReturnType<PrismaLibSql['createClient']>;
type DriverAdapter = Awaited<ReturnType<PrismaLibSql['connect']>>;
type AdapterFactory = Pick<PrismaLibSql, 'provider' | 'adapterName' | 'connect'>;

interface Statement {
  readonly sql: string;
  readonly args: readonly unknown[];
}

/** The part of `@libsql/client`'s interface that Prisma's adapter calls. That runs one call or transaction at a time. */
interface Client {
  execute(statement: Statement): Promise<QueryResult>;
  executeMultiple(sql: string): Promise<void>;
  transaction(): Promise<{
    execute(statement: Statement): QueryResult;
    commit(): Promise<void>;
    rollback(): void;
  }>;
  close(): void;
}

function isRead(sql: string): boolean {
  return /^\s*SELECT\b/i.test(sql);
}

function clientOf(connection: SqliteConnection): Client {
  return {
    execute: ({ sql, args }) =>
      isRead(sql) ? connection.read(sql, args) : connection.transaction(() => connection.write(sql, args)),
    executeMultiple: (sql) => connection.transaction(() => connection.exec(sql)),
    async transaction() {
      await connection.begin();
      return {
        execute: ({ sql, args }) => connection.write(sql, args),
        commit: () => connection.commit(),
        rollback: () => connection.rollback(),
      };
    },
    close: () => connection.close(),
  };
}

/** Prisma's own mapping of values and errors, over our connection. */
class ConnectionAdapter extends PrismaLibSql {
  override createClient({ url: path }: { url: string }): LibsqlClient {
    return clientOf(new SqliteConnection(path)) as unknown as LibsqlClient;
  }
}

/** Reads have a connection of their own, so that they are answered while a write waits for the lock. */
export function prismaAdapter(path: string): AdapterFactory {
  const factory = new ConnectionAdapter({ url: path });
  return {
    provider: factory.provider,
    adapterName: factory.adapterName,
    async connect(): Promise<DriverAdapter> {
      const reader = await factory.connect();
      const writer = await factory.connect();
      return {
        provider: writer.provider,
        adapterName: writer.adapterName,
        queryRaw: (query) => (isRead(query.sql) ? reader : writer).queryRaw(query),
        executeRaw: (query) => writer.executeRaw(query),
        executeScript: (script) => writer.executeScript(script),
        startTransaction: (isolation) => writer.startTransaction(isolation),
        async dispose() {
          await reader.dispose();
          await writer.dispose();
        },
      };
    },
  };
}
