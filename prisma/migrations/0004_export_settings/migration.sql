ALTER TABLE "Export" ADD COLUMN "options" TEXT;
