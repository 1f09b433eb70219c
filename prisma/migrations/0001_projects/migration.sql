CREATE TABLE "Project" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "document" TEXT NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 0,
    "savedBy" TEXT NOT NULL DEFAULT '',
    "footage" TEXT NOT NULL,
    "camera" BLOB NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" DATETIME NOT NULL
);

CREATE TABLE "Mask" (
    "projectId" TEXT NOT NULL REFERENCES "Project" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "id" TEXT NOT NULL,
    "data" BLOB NOT NULL,
    PRIMARY KEY ("projectId", "id")
);

CREATE TABLE "TrackedMask" (
    "projectId" TEXT NOT NULL REFERENCES "Project" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "span" TEXT NOT NULL,
    "frame" INTEGER NOT NULL,
    "data" BLOB NOT NULL,
    "confidence" REAL NOT NULL,
    PRIMARY KEY ("projectId", "span", "frame")
);

CREATE TABLE "Export" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "projectId" TEXT NOT NULL REFERENCES "Project" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "format" TEXT NOT NULL,
    "extension" TEXT NOT NULL,
    "bytes" BIGINT NOT NULL,
    "cueBytes" BIGINT NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE INDEX "Export_projectId_idx" ON "Export" ("projectId");
