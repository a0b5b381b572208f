-- panto.db as the first release left it, killed while job 3 was held. Beside it are the history that
-- it exported (in UTC), and the files of two runs without their photos and settings.
BEGIN TRANSACTION;
CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, position INTEGER NOT NULL, finished INTEGER NOT NULL, name TEXT, recipe TEXT, kind TEXT, file TEXT, state TEXT, loads_done INTEGER, loads_wanted INTEGER, coats_done INTEGER, coats INTEGER, coat_s REAL, drying_s REAL, dry_at REAL);
INSERT INTO "jobs" VALUES(1,1,1,'=Belts, "Zoë"','default','dye','','done',2,2,0,2,1.06547309437312947015e+01,1.0,0.0);
INSERT INTO "jobs" VALUES(2,2,1,'Cancelled','default','dye','','cancelled',0,1,0,2,0.0,1.0,0.0);
INSERT INTO "jobs" VALUES(3,1,0,'Tags','default','dye','','running',0,1,0,2,6.5480266264864734893e+00,1.0,0.0);
INSERT INTO "jobs" VALUES(4,2,0,'Straps','default','dye','','queued',0,7,0,2,0.0,1.0,0.0);
CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, job_id INTEGER NOT NULL, name TEXT, recipe TEXT, started_by TEXT, outcome TEXT, dry_run INTEGER, load INTEGER, coat INTEGER, started_at INTEGER, seconds REAL, patches INTEGER, work_mm REAL, note TEXT, reached_line INTEGER, reached_fraction REAL);
INSERT INTO "runs" VALUES(1,1,'=Belts, "Zoë"','default','root','done',1,1,1,1797729553,1.05489999999991663766e+01,2,0.0,'',4294967295,0.0);
INSERT INTO "runs" VALUES(2,1,'=Belts, "Zoë"','default','root','done',0,1,1,1797729554,1.06960000000058403908e+01,2,1.9794147874488575667e+02,'',4294967295,0.0);
INSERT INTO "runs" VALUES(3,1,'=Belts, "Zoë"','default','root','done',0,1,2,1797729556,1.06960000000061405955e+01,2,1.9794147874488575667e+02,'',4294967295,0.0);
INSERT INTO "runs" VALUES(4,1,'=Belts, "Zoë"','default','root','done',0,2,1,1797729558,1.07159999999750255028e+01,2,1.9794147874488575667e+02,'',4294967295,0.0);
INSERT INTO "runs" VALUES(5,1,'=Belts, "Zoë"','default','root','done',0,2,2,1797729559,1.07159999999750255028e+01,2,1.9794147874488575667e+02,'',4294967295,0.0);
INSERT INTO "runs" VALUES(6,3,'Tags','default','root','running',0,1,1,1797729562,4.14999999999032809228e+00,2,7.26449247416652923439e+01,'',17,2.60556120228367604774e-01);
CREATE TABLE site (real_machine INTEGER NOT NULL);
INSERT INTO "site" VALUES(0);
CREATE INDEX jobs_in_order ON jobs (finished, position);
CREATE INDEX runs_of_job ON runs (job_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('jobs',4);
INSERT INTO "sqlite_sequence" VALUES('runs',6);
COMMIT;
PRAGMA user_version = 1;
