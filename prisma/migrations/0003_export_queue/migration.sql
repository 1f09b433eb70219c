CREATE TABLE "QueuedExport" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "projectId" TEXT NOT NULL REFERENCES "Project" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "extension" TEXT NOT NULL,
    "options" TEXT NOT NULL,
    "snapshot" TEXT NOT NULL,
    "error" TEXT NOT NULL DEFAULT 'This export has stopped.',
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE UNIQUE INDEX "QueuedExport_projectId_key" ON "QueuedExport" ("projectId");
