CREATE TABLE "Study" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "labelSeconds" REAL NOT NULL,
    "pictureSeconds" REAL NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE "Stimulus" (
    "studyId" TEXT NOT NULL REFERENCES "Study" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "number" INTEGER NOT NULL,
    "content" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "setting" TEXT NOT NULL,
    "bytes" INTEGER NOT NULL,
    "scores" TEXT NOT NULL,
    "reference" INTEGER NOT NULL,
    PRIMARY KEY ("studyId", "number")
);

CREATE TABLE "Viewer" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "studyId" TEXT NOT NULL REFERENCES "Study" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "name" TEXT NOT NULL,
    "order" TEXT NOT NULL,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE UNIQUE INDEX "Viewer_studyId_name_key" ON "Viewer" ("studyId", "name");

CREATE TABLE "Vote" (
    "viewerId" TEXT NOT NULL REFERENCES "Viewer" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "stimulus" INTEGER NOT NULL,
    "score" INTEGER NOT NULL,
    PRIMARY KEY ("viewerId", "stimulus")
);
