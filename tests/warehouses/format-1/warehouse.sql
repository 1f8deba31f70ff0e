BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE alerts (
	alert_id INTEGER NOT NULL, 
	imo INTEGER, 
	kind TEXT NOT NULL, 
	severity TEXT NOT NULL, 
	state TEXT NOT NULL, 
	due DATE, 
	summary TEXT NOT NULL, 
	items INTEGER, 
	opened_at DATETIME NOT NULL, 
	acknowledged_at DATETIME, 
	acknowledged_by TEXT, 
	closed_at DATETIME, 
	open_key TEXT, 
	subjects TEXT, 
	revision INTEGER NOT NULL, 
	CONSTRAINT pk_alerts PRIMARY KEY (alert_id), 
	CONSTRAINT ck_alerts_severity CHECK (severity IN ('info', 'warning', 'critical')), 
	CONSTRAINT ck_alerts_state CHECK (state IN ('open', 'acknowledged', 'closed')), 
	CONSTRAINT uq_alerts_open_key UNIQUE (open_key)
);
INSERT INTO "alerts" VALUES(1,9001502,'file_rejected','warning','open','2026-12-20','1 file refused: bad.csv. The reading is over twice the as-built thickness, first at H2 (line 2).',1,'2026-12-20 03:19:22.720901',NULL,NULL,NULL,'9001502:file_rejected','["99398db160f8"]',1);
INSERT INTO "alerts" VALUES(2,9001502,'renewal_required','critical','acknowledged','2024-05-17','Renew 1 item: A P.',1,'2026-12-20 03:19:22.720901','2026-12-20 03:19:22.796990','Made-up',NULL,'9001502:renewal_required','["9a836e913f"]',1);
INSERT INTO "alerts" VALUES(3,9001502,'annual_gauging','warning','open','2025-05-17','Gauge 1 item every year: B P.',1,'2026-12-20 03:19:22.720901',NULL,NULL,NULL,'9001502:annual_gauging','["427f53dcec"]',1);
INSERT INTO "alerts" VALUES(4,9001502,'gauging_overdue','critical','open','2025-05-17','Annual gauging is overdue for 1 item, since 2025-08-17: B P.',1,'2026-12-20 03:19:22.720901',NULL,NULL,NULL,'9001502:gauging_overdue','["427f53dcec"]',1);
INSERT INTO "alerts" VALUES(5,9001502,'approaching_renewal','critical','open','2025-05-09','1 item likely to reach renewal thickness by June 2029: B P. The forecast has little to go on.',1,'2026-12-20 03:19:22.720901',NULL,NULL,NULL,'9001502:approaching_renewal','[]',1);
CREATE TABLE extent_warnings (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	code TEXT NOT NULL, 
	items INTEGER, 
	message TEXT, 
	CONSTRAINT pk_extent_warnings PRIMARY KEY (imo, survey_date, code), 
	CONSTRAINT fk_extent_warnings_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "extent_warnings" VALUES(9001409,'2014-06-01','one_reading',4,'Deck, bottom or tank top plates with one reading, where two are usual: 4, such as RENEWED, SKIPPED.');
INSERT INTO "extent_warnings" VALUES(9001409,'2019-06-01','one_reading',3,'Deck, bottom or tank top plates with one reading, where two are usual: 3, such as RENEWED, STEADY.');
INSERT INTO "extent_warnings" VALUES(9001409,'2019-06-01','substantial_unconfirmed',1,'Items with substantial corrosion and fewer than 5 readings to confirm its extent: 1, such as UNRECORDED.');
INSERT INTO "extent_warnings" VALUES(9001409,'2024-06-01','one_reading',4,'Deck, bottom or tank top plates with one reading, where two are usual: 4, such as RENEWED, SKIPPED.');
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','one_reading',2,'Deck, bottom or tank top plates with one reading, where two are usual: 2, such as A, B.');
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','substantial_unconfirmed',1,'Items with substantial corrosion and fewer than 5 readings to confirm its extent: 1, such as B.');
CREATE TABLE file_ships (
	file_id TEXT NOT NULL, 
	imo INTEGER NOT NULL, 
	survey_date DATE, 
	CONSTRAINT fk_file_ships_files FOREIGN KEY(file_id) REFERENCES files (file_id) ON DELETE CASCADE
);
INSERT INTO "file_ships" VALUES('c2af142ece50',9001203,NULL);
INSERT INTO "file_ships" VALUES('f8606085018e',9001409,NULL);
INSERT INTO "file_ships" VALUES('2106da093f1f',9001203,'2024-05-17');
INSERT INTO "file_ships" VALUES('882cfd480aab',9001409,'2014-06-01');
INSERT INTO "file_ships" VALUES('7536e2066f75',9001409,'2019-06-01');
INSERT INTO "file_ships" VALUES('45a262d8f168',9001409,'2024-06-01');
INSERT INTO "file_ships" VALUES('34c707db5f5e',9001502,NULL);
INSERT INTO "file_ships" VALUES('4bb480ce5fc0',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('3c8108345718',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('2bc808375d2a',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('faa8deae53e2',9001502,NULL);
INSERT INTO "file_ships" VALUES('99398db160f8',9001502,'2024-05-17');
CREATE TABLE files (
	name TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	outcome TEXT NOT NULL, 
	kind TEXT, 
	file_id TEXT NOT NULL, 
	size_bytes INTEGER NOT NULL, 
	received_at DATETIME NOT NULL, 
	rows INTEGER, 
	errors INTEGER, 
	warnings INTEGER, 
	summary TEXT, 
	replaced_by TEXT, 
	withdrawn_at DATETIME, 
	bundle_id TEXT, 
	options TEXT NOT NULL, 
	awaits TEXT, 
	contents TEXT, 
	receipt TEXT NOT NULL, 
	CONSTRAINT pk_files PRIMARY KEY (file_id), 
	CONSTRAINT ck_files_outcome CHECK (outcome IN ('loaded', 'quarantined', 'waiting', 'withdrawn'))
);
INSERT INTO "files" VALUES('ships.csv','c2db5febf3c380efc0d77b8c56959fef0ecb22a09da0eaa94ad273dddffd990d','loaded','ships','c2af142ece50',201,'2026-12-20 03:19:13.546669',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "c2af142ece50", "name": "ships.csv", "sha256": "c2db5febf3c380efc0d77b8c56959fef0ecb22a09da0eaa94ad273dddffd990d", "outcome": "loaded", "kind": "ships", "rows": 1, "not_taken": 0, "imos": [9001203], "surveys": [], "findings": [], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('ships.csv','bc00f25ba3507d0556397d8accb86461c63c0a04e860b9913e8542a730dc48cf','loaded','ships','f8606085018e',201,'2026-12-20 03:19:13.554669',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "f8606085018e", "name": "ships.csv", "sha256": "bc00f25ba3507d0556397d8accb86461c63c0a04e860b9913e8542a730dc48cf", "outcome": "loaded", "kind": "ships", "rows": 1, "not_taken": 0, "imos": [9001409], "surveys": [], "findings": [], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('report.csv','2f18043ab6fd074758c774f444f8d8b333665b2bf5c98ceb369ca4dac8f01e66','loaded','report','2106da093f1f',2475,'2026-12-20 03:19:13.544669',30,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "2106da093f1f", "name": "report.csv", "sha256": "2f18043ab6fd074758c774f444f8d8b333665b2bf5c98ceb369ca4dac8f01e66", "outcome": "loaded", "kind": "report", "rows": 30, "not_taken": 0, "imos": [9001203], "surveys": ["2024-05-17"], "findings": [], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('report-2014-06-01.csv','e811c0d9d41e01e8f696b2714ca2e93fd8ae0b74441aa47c8ef0c263995e888e','loaded','report','882cfd480aab',286,'2026-12-20 03:19:13.548669',4,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "882cfd480aab", "name": "report-2014-06-01.csv", "sha256": "e811c0d9d41e01e8f696b2714ca2e93fd8ae0b74441aa47c8ef0c263995e888e", "outcome": "loaded", "kind": "report", "rows": 4, "not_taken": 0, "imos": [9001409], "surveys": ["2014-06-01"], "findings": [{"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001409, 2014-06-01). Deck, bottom or tank top plates with one reading, where two are usual: 4, such as RENEWED, SKIPPED.", "advice": "", "count": 1, "places": []}], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('report-2019-06-01.csv','cd3108c35e698d67ef87dcbe98648ca450cf5f036c265affc8a591a193a4b025','loaded','report','7536e2066f75',245,'2026-12-20 03:19:13.550669',3,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "7536e2066f75", "name": "report-2019-06-01.csv", "sha256": "cd3108c35e698d67ef87dcbe98648ca450cf5f036c265affc8a591a193a4b025", "outcome": "loaded", "kind": "report", "rows": 3, "not_taken": 0, "imos": [9001409], "surveys": ["2019-06-01"], "findings": [{"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001409, 2019-06-01). Deck, bottom or tank top plates with one reading, where two are usual: 3, such as RENEWED, STEADY.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001409, 2019-06-01). Items with substantial corrosion and fewer than 5 readings to confirm its extent: 1, such as UNRECORDED.", "advice": "", "count": 1, "places": []}], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('report-2024-06-01.csv','975202ef2459aaf3380575e21516667ab228f978e9d5d269eb8fd220b4a993f6','loaded','report','45a262d8f168',292,'2026-12-20 03:19:13.552669',4,0,1,'The item is over 0.5 mm thicker than when last gauged: a probable unrecorded renewal, first at item UNRECORDED P.',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "45a262d8f168", "name": "report-2024-06-01.csv", "sha256": "975202ef2459aaf3380575e21516667ab228f978e9d5d269eb8fd220b4a993f6", "outcome": "loaded", "kind": "report", "rows": 4, "not_taken": 0, "imos": [9001409], "surveys": ["2024-06-01"], "findings": [{"severity": "warning", "code": "probable_renewal", "cause": "The item is over 0.5 mm thicker than when last gauged: a probable unrecorded renewal.", "advice": "Record the renewal with renewed_mm, or check the reading.", "count": 1, "places": [{"sheet": null, "cell": "item UNRECORDED P", "value": null, "detail": "12.2 mm before, 15.8 mm now"}]}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001409, 2024-06-01). Deck, bottom or tank top plates with one reading, where two are usual: 4, such as RENEWED, SKIPPED.", "advice": "", "count": 1, "places": []}], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('ships.csv','7b36a425b2e5ac15fe484a8e74ea05c26e78c35ea43ea95cc652bb21aafea34e','loaded','ships','34c707db5f5e',90,'2026-12-20 03:19:19.110370',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "34c707db5f5e", "name": "ships.csv", "sha256": "7b36a425b2e5ac15fe484a8e74ea05c26e78c35ea43ea95cc652bb21aafea34e", "outcome": "loaded", "kind": "ships", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('first.csv','0677d072ab21d53169508c60023d367429cb18b1aef22f4168ad761313688bae','loaded','report','4bb480ce5fc0',171,'2026-12-20 03:19:19.438930',2,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "4bb480ce5fc0", "name": "first.csv", "sha256": "0677d072ab21d53169508c60023d367429cb18b1aef22f4168ad761313688bae", "outcome": "loaded", "kind": "report", "rows": 2, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 2, such as A, B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Items with substantial corrosion and fewer than 5 readings to confirm its extent: 1, such as B.", "advice": "", "count": 1, "places": []}], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('second.csv','538f63e9078ef4b4c3f7dc0a5ed46b66d55ed5b14a46c84f3ad325dd146edc43','loaded','report','3c8108345718',123,'2026-12-20 03:19:20.086992',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "3c8108345718", "name": "second.csv", "sha256": "538f63e9078ef4b4c3f7dc0a5ed46b66d55ed5b14a46c84f3ad325dd146edc43", "outcome": "loaded", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "note", "code": "supersedes", "cause": "Items already in the survey (IMO 9001502, 2024-05-17) have their readings of the same kind replaced.", "advice": "The earlier readings stay in the view reading_history.", "count": 1, "places": []}], "changes": [{"imo": 9001502, "survey_date": "2024-05-17", "subject": "A", "side": "P", "before": "ok", "after": "renew"}], "repeat": false}');
INSERT INTO "files" VALUES('wrong.csv','db009a6688a7eaebbd669edd2badd61a5ef0942583e86c01f55223b0afa0a1a9','withdrawn','report','2bc808375d2a',123,'2026-12-20 03:19:20.676195',1,0,0,'',NULL,'2026-12-20 03:19:21.337008',NULL,'{}',NULL,NULL,'{"file_id": "2bc808375d2a", "name": "wrong.csv", "sha256": "db009a6688a7eaebbd669edd2badd61a5ef0942583e86c01f55223b0afa0a1a9", "outcome": "loaded", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "note", "code": "supersedes", "cause": "Items already in the survey (IMO 9001502, 2024-05-17) have their readings of the same kind replaced.", "advice": "The earlier readings stay in the view reading_history.", "count": 1, "places": []}], "changes": [{"imo": 9001502, "survey_date": "2024-05-17", "subject": "B", "side": "P", "before": "annual_gauging", "after": "ok"}], "repeat": false}');
INSERT INTO "files" VALUES('structure.csv','205597a940498d52f40c2aeac8db9010a147720faee09b2c4320459e3eb50e71','loaded','structure','faa8deae53e2',63,'2026-12-20 03:19:23.176366',2,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "faa8deae53e2", "name": "structure.csv", "sha256": "205597a940498d52f40c2aeac8db9010a147720faee09b2c4320459e3eb50e71", "outcome": "loaded", "kind": "structure", "rows": 2, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false}');
INSERT INTO "files" VALUES('bad.csv','5a756c0547ab258bdd6d71294947033411b4efd0a1f07660bdee6f6ac8098e79','quarantined','report','99398db160f8',124,'2026-12-20 03:19:21.435557',1,1,0,'The reading is over twice the as-built thickness, first at H2 (line 2).',NULL,NULL,NULL,'{}','{"9001502": "34c707db5f5eparquet/imo=9001502/structure-all-e28393618857.parquet"}','6b23c0d5f35d1b11','{"file_id": "99398db160f8", "name": "bad.csv", "sha256": "5a756c0547ab258bdd6d71294947033411b4efd0a1f07660bdee6f6ac8098e79", "outcome": "quarantined", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "error", "code": "over_twice_as_built", "cause": "The reading is over twice the as-built thickness.", "advice": "Check the decimal point. For inches or mils, say so in the header or give --units.", "count": 1, "places": [{"sheet": null, "cell": "H2", "value": "160", "detail": "as built 16.5 mm"}]}], "changes": [], "repeat": false}');
CREATE TABLE fingerprints (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT fk_fingerprints_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "fingerprints" VALUES(9001203,'2024-05-17','475843159262bb53');
INSERT INTO "fingerprints" VALUES(9001203,'2024-05-17','852de1c35c42cace');
INSERT INTO "fingerprints" VALUES(9001409,'2024-06-01','55cac3f56c6fc27c');
CREATE TABLE flagged_items (
	imo INTEGER NOT NULL, 
	item TEXT NOT NULL, 
	side TEXT NOT NULL, 
	survey_date DATE NOT NULL, 
	status TEXT NOT NULL, 
	annual_gauging_due BOOLEAN, 
	gauged_mm DOUBLE, 
	renewal_mm DOUBLE, 
	CONSTRAINT pk_flagged_items PRIMARY KEY (imo, item, side), 
	CONSTRAINT ck_flagged_items_side CHECK (side IN ('P', 'S', 'C')), 
	CONSTRAINT ck_flagged_items_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_flagged_items_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "flagged_items" VALUES(9001502,'B','P','2024-05-17','annual_gauging',1,13.2,13.0);
INSERT INTO "flagged_items" VALUES(9001502,'A','P','2024-05-17','renew',0,12.0,13.0);
CREATE TABLE marks (
	name TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (name)
);
CREATE TABLE outbox (
	message_id INTEGER NOT NULL, 
	alert_id INTEGER NOT NULL, 
	event TEXT NOT NULL, 
	destination TEXT NOT NULL, 
	attempts INTEGER NOT NULL, 
	sent_at DATETIME, 
	last_error TEXT, 
	title TEXT NOT NULL, 
	body TEXT NOT NULL, 
	severity TEXT NOT NULL, 
	claimed_until DATETIME, 
	alert_revision INTEGER NOT NULL, 
	CONSTRAINT pk_outbox PRIMARY KEY (message_id), 
	CONSTRAINT fk_outbox_alerts FOREIGN KEY(alert_id) REFERENCES alerts (alert_id) ON DELETE CASCADE, 
	CONSTRAINT uq_outbox_alert_id_alert_revision_destination UNIQUE (alert_id, alert_revision, destination)
);
CREATE TABLE parts (
	imo INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	survey_date DATE, 
	rows INTEGER NOT NULL, 
	sha256 TEXT NOT NULL, 
	size_bytes INTEGER NOT NULL, 
	path TEXT NOT NULL, 
	retired_at DATETIME, 
	CONSTRAINT pk_parts PRIMARY KEY (path)
);
INSERT INTO "parts" VALUES(9001203,'readings','2024-05-17',30,'87fb80cc6f5a4d24b1aca8b40df8c33238eaf212e2235bb936ecb7adfd040f44',7981,'parquet/imo=9001203/readings-2024-05-17-15d4a12ce568.parquet',NULL);
INSERT INTO "parts" VALUES(9001203,'items','2024-05-17',30,'3116f41b177905492b59c5ed060ae84f89308aab45fcf7d18373fc39f90386dc',16515,'parquet/imo=9001203/items-2024-05-17-c9cbd13e6527.parquet',NULL);
INSERT INTO "parts" VALUES(9001203,'members','2024-05-17',30,'83b3e4a2f821ec1b30beec51690d6e14cc4e5ed6ba588416218ca654536355fe',8400,'parquet/imo=9001203/members-2024-05-17-a58cf10a164c.parquet',NULL);
INSERT INTO "parts" VALUES(9001409,'readings','2014-06-01',4,'13da2bfd63f21518d4337e4aa777acda222d5f8f33c46694f8eb9e80349b44a0',5920,'parquet/imo=9001409/readings-2014-06-01-5008c95d169b.parquet',NULL);
INSERT INTO "parts" VALUES(9001409,'items','2014-06-01',4,'9688a4c5026f838572a252ad21e6508a688ab9e6fe4499ef34d59fd3d98df356',16264,'parquet/imo=9001409/items-2014-06-01-b9548b3ccb79.parquet',NULL);
INSERT INTO "parts" VALUES(9001409,'readings','2019-06-01',3,'0736ffcdae8f035f80e49b502c744b4eb3164e4b2128007315062782e2894f44',6252,'parquet/imo=9001409/readings-2019-06-01-7f2c5953b843.parquet',NULL);
INSERT INTO "parts" VALUES(9001409,'items','2019-06-01',3,'2e83e5b79db9f81eda2661a5bfea7cd8c4efbbe5d3f3dccc6175640c75fa65dd',17063,'parquet/imo=9001409/items-2019-06-01-5a1a4a8410bd.parquet',NULL);
INSERT INTO "parts" VALUES(9001409,'readings','2024-06-01',4,'b3490a40b9cd73f41541629f55a02901445755168ec78280bcd5580a9a67d1a2',5929,'parquet/imo=9001409/readings-2024-06-01-c359c650e24c.parquet',NULL);
INSERT INTO "parts" VALUES(9001409,'items','2024-06-01',4,'7528af9afb36cd4ce7392e327639e970a5f599c5c7ce188eeab8284640bd67c5',16594,'parquet/imo=9001409/items-2024-06-01-e6ced64e0cd7.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'readings','2024-05-17',3,'769078547168a12e0486fd4c43d26e30c4dc70403715ac5c45fd3ef03484d55c',5867,'parquet/imo=9001502/readings-2024-05-17-d1d103dbc52c.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'structure',NULL,2,'3cef482455425076ea0cfc9e670d4d97646338d20765eb52dd3df7aab1973708',12125,'parquet/imo=9001502/structure-all-e28393618857.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2024-05-17',2,'a77dc05a8a85067f3cf359c24bfc14bb6cfe9f8a8504d066584a2cd874bc61fb',16290,'parquet/imo=9001502/items-2024-05-17-34786e585516.parquet',NULL);
CREATE TABLE section_properties (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	section TEXT NOT NULL, 
	area_cm2 DOUBLE, 
	as_built_area_cm2 DOUBLE, 
	neutral_axis_m DOUBLE, 
	inertia_m4 DOUBLE, 
	z_deck_m3 DOUBLE, 
	z_bottom_m3 DOUBLE, 
	CONSTRAINT pk_section_properties PRIMARY KEY (imo, survey_date, section), 
	CONSTRAINT fk_section_properties_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "section_properties" VALUES(9001203,'2024-05-17','MID',2.83125159969710366563e+04,2.83125159969710366563e+04,8.25511930055510312342e+00,1.77335341779311846718e+02,1.56313095287100569663e+01,21.4818629898404);
CREATE TABLE section_results (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	section TEXT NOT NULL, 
	criterion TEXT NOT NULL, 
	neutral_axis_m DOUBLE, 
	inertia_m4 DOUBLE, 
	z_deck_m3 DOUBLE, 
	z_bottom_m3 DOUBLE, 
	z_deck_limit_m3 DOUBLE, 
	z_bottom_limit_m3 DOUBLE, 
	basis TEXT, 
	status TEXT NOT NULL, 
	advisory BOOLEAN, 
	members_gauged INTEGER, 
	gauged_share_pct DOUBLE, 
	reason TEXT, 
	clause TEXT, 
	rule_version TEXT, 
	CONSTRAINT pk_section_results PRIMARY KEY (imo, survey_date, section, criterion), 
	CONSTRAINT ck_section_results_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_section_results_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "section_results" VALUES(9001203,'2024-05-17','MID','csr',8.25511930055510312342e+00,1.77335341779311846718e+02,1.56313095287100569663e+01,21.4818629898404,1.40681785758390507368e+01,1.93336766908563610911e+01,'area','ok',0,30,9.99999999999999857926e+01,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/1');
CREATE TABLE section_zones (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	section TEXT NOT NULL, 
	zone TEXT NOT NULL, 
	reference_area_cm2 DOUBLE, 
	gauged_area_cm2 DOUBLE, 
	diminution_pct DOUBLE, 
	limit_pct DOUBLE, 
	status TEXT NOT NULL, 
	advisory BOOLEAN, 
	members INTEGER, 
	members_gauged INTEGER, 
	gauged_share_pct DOUBLE, 
	worst_item_pct DOUBLE, 
	reason TEXT, 
	clause TEXT, 
	rule_version TEXT, 
	CONSTRAINT pk_section_zones PRIMARY KEY (imo, survey_date, section, zone), 
	CONSTRAINT ck_section_zones_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_section_zones_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "section_zones" VALUES(9001203,'2024-05-17','MID','deck',9.80759745324899813532e+03,9.80759745324899813532e+03,0.0,10.0,'ok',0,8,8,100.0,0.0,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/1');
INSERT INTO "section_zones" VALUES(9001203,'2024-05-17','MID','neutral_axis',2.89439999999999963628e+03,2.89439999999999963628e+03,0.0,15.0,'ok',0,2,2,100.0,0.0,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/1');
INSERT INTO "section_zones" VALUES(9001203,'2024-05-17','MID','bottom',1.56105185437220407044e+04,1.56105185437220407044e+04,0.0,10.0,'ok',0,20,20,100.0,0.0,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/1');
CREATE TABLE ship_entries (
	imo INTEGER NOT NULL, 
	file_id TEXT NOT NULL, 
	received_at DATETIME NOT NULL, 
	fields TEXT NOT NULL, 
	CONSTRAINT pk_ship_entries PRIMARY KEY (imo, file_id), 
	CONSTRAINT fk_ship_entries_files FOREIGN KEY(file_id) REFERENCES files (file_id), 
	CONSTRAINT fk_ship_entries_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "ship_entries" VALUES(9001203,'c2af142ece50','2026-12-20 03:19:13.546669','{"imo": 9001203, "name": "Example 120", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01", "keel_laid": "2008-03-01", "length_m": 217.0, "breadth_m": 32.26, "depth_m": 19.6, "block_coefficient": 0.85, "material_factor": 0.78}');
INSERT INTO "ship_entries" VALUES(9001409,'f8606085018e','2026-12-20 03:19:13.554669','{"imo": 9001409, "name": "Example 140", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01", "keel_laid": "2008-03-01", "length_m": 217.0, "breadth_m": 32.26, "depth_m": 19.6, "block_coefficient": 0.85, "material_factor": 0.78}');
INSERT INTO "ship_entries" VALUES(9001502,'34c707db5f5e','2026-12-20 03:19:19.110370','{"imo": 9001502, "name": "Example", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01"}');
CREATE TABLE ship_status (
	imo INTEGER NOT NULL, 
	last_survey DATE, 
	items INTEGER, 
	renew_items INTEGER, 
	annual_gauging_items INTEGER, 
	not_assessed_items INTEGER, 
	CONSTRAINT pk_ship_status PRIMARY KEY (imo), 
	CONSTRAINT fk_ship_status_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "ship_status" VALUES(9001203,'2024-05-17',30,0,0,0);
INSERT INTO "ship_status" VALUES(9001409,'2024-06-01',4,0,0,0);
INSERT INTO "ship_status" VALUES(9001502,'2024-05-17',2,1,1,0);
CREATE TABLE ships (
	imo INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	ship_type TEXT NOT NULL, 
	rule_set TEXT NOT NULL, 
	delivered DATE NOT NULL, 
	keel_laid DATE, 
	length_m DOUBLE, 
	load_line_length_m DOUBLE, 
	breadth_m DOUBLE, 
	depth_m DOUBLE, 
	block_coefficient DOUBLE, 
	material_factor DOUBLE, 
	z_required_deck_m3 DOUBLE, 
	z_required_bottom_m3 DOUBLE, 
	z_administration_m3 DOUBLE, 
	fleet TEXT, 
	sister_group TEXT, 
	renewal_survey_due DATE, 
	draught_m DOUBLE, 
	min_draught_m DOUBLE, 
	double_bottom_height_m DOUBLE, 
	hold_length_m DOUBLE, 
	cargo_density_t_m3 DOUBLE, 
	design_neutral_axis_m DOUBLE, 
	modulus_ratio_deck DOUBLE, 
	modulus_ratio_bottom DOUBLE, 
	grab_discharge BOOLEAN, 
	revision TEXT NOT NULL, 
	CONSTRAINT pk_ships PRIMARY KEY (imo)
);
INSERT INTO "ships" VALUES(9001203,'Example 120','bulk_carrier','csr_bc_2012','2009-06-01','2008-03-01',217.0,NULL,32.26,19.6,0.85,0.78,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'322152cd7ec841aa8521c986805a91ba');
INSERT INTO "ships" VALUES(9001409,'Example 140','bulk_carrier','csr_bc_2012','2009-06-01','2008-03-01',217.0,NULL,32.26,19.6,0.85,0.78,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'24a9cf3ac8644820a32b3ac39a36ab49');
INSERT INTO "ships" VALUES(9001502,'Example','bulk_carrier','csr_bc_2012','2009-06-01',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'2214a675224b476d918f3336ce46e259');
CREATE TABLE surveys (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	survey_type TEXT, 
	firm TEXT, 
	report_no TEXT, 
	readings INTEGER, 
	not_taken INTEGER, 
	items INTEGER, 
	rule_version TEXT NOT NULL, 
	CONSTRAINT pk_surveys PRIMARY KEY (imo, survey_date), 
	CONSTRAINT fk_surveys_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "surveys" VALUES(9001203,'2024-05-17',NULL,NULL,NULL,30,0,30,'csr_bc_2012/1');
INSERT INTO "surveys" VALUES(9001409,'2014-06-01',NULL,NULL,NULL,4,0,4,'csr_bc_2012/1');
INSERT INTO "surveys" VALUES(9001409,'2019-06-01',NULL,NULL,NULL,3,0,3,'csr_bc_2012/1');
INSERT INTO "surveys" VALUES(9001409,'2024-06-01',NULL,NULL,NULL,4,0,4,'csr_bc_2012/1');
INSERT INTO "surveys" VALUES(9001502,'2024-05-17',NULL,NULL,NULL,2,0,2,'csr_bc_2012/1');
CREATE TABLE zone_results (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	zone TEXT NOT NULL, 
	items INTEGER, 
	mean_diminution_mm DOUBLE, 
	mean_diminution_pct DOUBLE, 
	max_diminution_pct DOUBLE, 
	status TEXT NOT NULL, 
	renew_items INTEGER, 
	annual_gauging_items INTEGER, 
	not_assessed_items INTEGER, 
	CONSTRAINT pk_zone_results PRIMARY KEY (imo, survey_date, zone), 
	CONSTRAINT ck_zone_results_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_zone_results_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "zone_results" VALUES(9001203,'2024-05-17','deck',8,0.0,0.0,0.0,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001203,'2024-05-17','bottom',20,0.0,0.0,0.0,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001203,'2024-05-17','neutral_axis',2,0.0,0.0,0.0,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001409,'2014-06-01','deck',4,1.5,9.375,12.5,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001409,'2019-06-01','deck',3,3.266666667,20.416666667,28.125,'annual_gauging',0,1,0);
INSERT INTO "zone_results" VALUES(9001409,'2024-06-01','deck',4,1.3,8.125,15.625,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001502,'2024-05-17','deck',2,3.9,23.636363636,27.272727273,'renew',1,1,0);
CREATE TABLE zone_trends (
	imo INTEGER NOT NULL, 
	zone TEXT NOT NULL, 
	from_date DATE NOT NULL, 
	to_date DATE NOT NULL, 
	items INTEGER, 
	rate_mm_per_year DOUBLE, 
	CONSTRAINT pk_zone_trends PRIMARY KEY (imo, to_date, zone, from_date), 
	CONSTRAINT fk_zone_trends_surveys FOREIGN KEY(imo, to_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "zone_trends" VALUES(9001409,'deck','2014-06-01','2019-06-01',3,3.20043811610076667228e-01);
INSERT INTO "zone_trends" VALUES(9001409,'deck','2019-06-01','2024-06-01',1,1.99917898193760268377e-01);
CREATE INDEX ix_files_outcome ON files (outcome);
CREATE INDEX ix_files_sha256 ON files (sha256);
CREATE INDEX ix_parts_imo_retired_at ON parts (imo, retired_at);
CREATE INDEX ix_file_ships_file_id ON file_ships (file_id);
CREATE INDEX ix_file_ships_imo ON file_ships (imo);
CREATE INDEX ix_fingerprints_digest ON fingerprints (digest);
CREATE INDEX ix_fingerprints_imo_survey_date ON fingerprints (imo, survey_date);
COMMIT;
