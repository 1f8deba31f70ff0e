BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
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
	revision INTEGER NOT NULL, closed_because TEXT, 
	CONSTRAINT pk_alerts PRIMARY KEY (alert_id), 
	CONSTRAINT ck_alerts_severity CHECK (severity IN ('info', 'warning', 'critical')), 
	CONSTRAINT ck_alerts_state CHECK (state IN ('open', 'acknowledged', 'closed')), 
	CONSTRAINT uq_alerts_open_key UNIQUE (open_key)
);
INSERT INTO "alerts" VALUES(1,9001502,'renewal_required','critical','acknowledged','2024-05-17','Renew 1 item: B P.',1,'2026-12-20 07:09:10.423355','2026-12-20 07:09:10.557147','Made-up',NULL,'9001502:renewal_required','["427f53dcec 877f2843a2"]',1,NULL);
INSERT INTO "alerts" VALUES(2,9001502,'annual_gauging','warning','open','2025-05-17','Gauge 1 item every year: A P.',1,'2026-12-20 07:09:10.423355',NULL,NULL,NULL,'9001502:annual_gauging','["9a836e913f"]',1,NULL);
INSERT INTO "alerts" VALUES(3,9001502,'gauging_overdue','critical','open','2025-05-17','Annual gauging is overdue for 1 item, since 2025-08-17: A P.',1,'2026-12-20 07:09:10.423355',NULL,NULL,NULL,'9001502:gauging_overdue','["9a836e913f"]',1,NULL);
INSERT INTO "alerts" VALUES(4,9001502,'approaching_renewal','critical','open','2025-04-18','2 items likely to reach renewal thickness by June 2029: Deck plate 7 P, A P. The forecast has little to go on. Tested on this fleet''s last surveys (3 items of 1 ship), the forecast was out by 0.78 mm on average; assuming no change did better, at 0.73 mm. Its 80% band held 100%, and 0% were thinner.',2,'2026-12-20 07:09:10.423355',NULL,NULL,NULL,'9001502:approaching_renewal','[]',1,NULL);
INSERT INTO "alerts" VALUES(5,9001502,'file_rejected','warning','open','2026-12-20','1 file refused: bad.csv. The reading is over twice the as-built thickness, first at H2 (line 2).',1,'2026-12-20 07:09:10.423355',NULL,NULL,NULL,'9001502:file_rejected','["f3d760dde82f"]',1,NULL);
CREATE TABLE arrivals (
	arrival_id TEXT NOT NULL, 
	source TEXT NOT NULL, 
	place TEXT NOT NULL, 
	name TEXT NOT NULL, 
	stage TEXT NOT NULL, 
	seen_at DATETIME NOT NULL, 
	received_at DATETIME NOT NULL, 
	firm TEXT, 
	sender TEXT, 
	sha256 TEXT, 
	options TEXT, 
	objection TEXT, 
	note TEXT, 
	reply_id TEXT, 
	receipts TEXT, 
	attempts INTEGER NOT NULL, 
	tried_at DATETIME, 
	CONSTRAINT pk_arrivals PRIMARY KEY (arrival_id)
);
INSERT INTO "arrivals" VALUES('9d08fc26556d12c0d79f04dd','imap:my_imap/INBOX','1/1','mailed.csv','handled','2026-12-21 03:27:08.474029','2026-12-21 03:27:08.512095','North Gauging','gauging@north.example','4ab94f8dd4ce6cfabfdcc1a34b0d9cbea6fc4edb240dafa49c06e8167ebcc262',NULL,NULL,'loaded','9d08fc26556d12c0d79f04dd','["{\"file_id\": \"b47b67706248\", \"name\": \"mailed.csv\", \"sha256\": \"4ab94f8dd4ce6cfabfdcc1a34b0d9cbea6fc4edb240dafa49c06e8167ebcc262\", \"outcome\": \"loaded\", \"kind\": \"report\", \"rows\": 1, \"not_taken\": 0, \"imos\": [9001502], \"surveys\": [\"2024-05-17\"], \"findings\": [{\"severity\": \"note\", \"code\": \"extent\", \"cause\": \"Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 4, such as A, B.\", \"advice\": \"\", \"count\": 1, \"places\": []}, {\"severity\": \"note\", \"code\": \"scope\", \"cause\": \"Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: open pits (1), pattern deck (1), sections (2), deck plates (1), readings a plate (4).\", \"advice\": \"The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.\", \"count\": 1, \"places\": []}, {\"severity\": \"note\", \"code\": \"left_to_gauge\", \"cause\": \"Suspect areas with an open pit finding: a reading of the kind pit. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 2.4.2).\", \"advice\": \"\", \"count\": 1, \"places\": [{\"sheet\": null, \"cell\": \"item B P\", \"value\": null, \"detail\": \"0 of 1 reading\"}]}, {\"severity\": \"note\", \"code\": \"left_to_gauge\", \"cause\": \"Substantial corrosion, deck: 5 points over 1 m\u00b2, on the plate and 4 neighbours. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 Table VIII sheet 3).\", \"advice\": \"\", \"count\": 1, \"places\": [{\"sheet\": null, \"cell\": \"item A P\", \"value\": null, \"detail\": \"1 of 5 readings\"}]}, {\"severity\": \"note\", \"code\": \"left_to_gauge\", \"cause\": \"Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).\", \"advice\": \"\", \"count\": 1, \"places\": []}, {\"severity\": \"note\", \"code\": \"left_to_gauge\", \"cause\": \"Every deck plate in the cargo length, outside the line of hatches. Done: 1 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).\", \"advice\": \"\", \"count\": 1, \"places\": [{\"sheet\": null, \"cell\": \"item A S\", \"value\": null, \"detail\": \"0 of 1 reading\"}]}, {\"severity\": \"note\", \"code\": \"left_to_gauge\", \"cause\": \"2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 4 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).\", \"advice\": \"\", \"count\": 4, \"places\": [{\"sheet\": null, \"cell\": \"item A P\", \"value\": null, \"detail\": \"1 of 2 readings\"}, {\"sheet\": null, \"cell\": \"item B P\", \"value\": null, \"detail\": \"1 of 2 readings\"}, {\"sheet\": null, \"cell\": \"item Deck plate 7 P\", \"value\": null, \"detail\": \"1 of 2 readings\"}, {\"sheet\": null, \"cell\": \"item M P\", \"value\": null, \"detail\": \"1 of 2 readings\"}]}], \"changes\": [], \"repeat\": false, \"known_items\": 0, \"linked_items\": 0, \"proposed_items\": 0, \"new_items\": 1}"]',1,'2026-12-21 03:27:08.982979');
CREATE TABLE extent_warnings (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	code TEXT NOT NULL, 
	items INTEGER, 
	message TEXT, 
	CONSTRAINT pk_extent_warnings PRIMARY KEY (imo, survey_date, code), 
	CONSTRAINT fk_extent_warnings_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "extent_warnings" VALUES(9001502,'2019-05-17','one_reading',3,'Deck, bottom or tank top plates with one reading, where two are usual: 3, such as A, B.');
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','one_reading',4,'Deck, bottom or tank top plates with one reading, where two are usual: 4, such as A, B.');
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','substantial_unconfirmed',1,'Items with substantial corrosion and fewer readings than its pattern asks: 1, such as A.');
CREATE TABLE faults (
	subject TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	since DATETIME NOT NULL, 
	CONSTRAINT pk_faults PRIMARY KEY (subject)
);
INSERT INTO "faults" VALUES('imap:my_imap/INBOX','source_down','imap:my_imap/INBOX cannot be collected from: timed out.','2026-12-21 03:27:25.847980');
CREATE TABLE file_ships (
	file_id TEXT NOT NULL, 
	imo INTEGER NOT NULL, 
	survey_date DATE, 
	CONSTRAINT fk_file_ships_files FOREIGN KEY(file_id) REFERENCES files (file_id) ON DELETE CASCADE
);
INSERT INTO "file_ships" VALUES('c2af142ece50',9001203,NULL);
INSERT INTO "file_ships" VALUES('2106da093f1f',9001203,'2024-05-17');
INSERT INTO "file_ships" VALUES('34c707db5f5e',9001502,NULL);
INSERT INTO "file_ships" VALUES('d4811f709c2d',9001502,NULL);
INSERT INTO "file_ships" VALUES('285efe243aa8',9001502,'2019-05-17');
INSERT INTO "file_ships" VALUES('ac38d3b23fb7',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('f7d05c99b7e8',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('3d450389b7f0',9001502,NULL);
INSERT INTO "file_ships" VALUES('8b00669f1f3b',9001502,NULL);
INSERT INTO "file_ships" VALUES('d79985c8a0d7',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('b47b67706248',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('f3d760dde82f',9001502,'2024-05-17');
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
	receipt TEXT NOT NULL, firm TEXT, source TEXT, sender TEXT, 
	CONSTRAINT pk_files PRIMARY KEY (file_id), 
	CONSTRAINT ck_files_outcome CHECK (outcome IN ('loaded', 'quarantined', 'waiting', 'withdrawn'))
);
INSERT INTO "files" VALUES('ships.csv','c2db5febf3c380efc0d77b8c56959fef0ecb22a09da0eaa94ad273dddffd990d','loaded','ships','c2af142ece50',201,'2026-12-20 07:08:53.581894',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "c2af142ece50", "name": "ships.csv", "sha256": "c2db5febf3c380efc0d77b8c56959fef0ecb22a09da0eaa94ad273dddffd990d", "outcome": "loaded", "kind": "ships", "rows": 1, "not_taken": 0, "imos": [9001203], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('report.csv','2f18043ab6fd074758c774f444f8d8b333665b2bf5c98ceb369ca4dac8f01e66','loaded','report','2106da093f1f',2475,'2026-12-20 07:08:53.579894',30,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "2106da093f1f", "name": "report.csv", "sha256": "2f18043ab6fd074758c774f444f8d8b333665b2bf5c98ceb369ca4dac8f01e66", "outcome": "loaded", "kind": "report", "rows": 30, "not_taken": 0, "imos": [9001203], "surveys": ["2024-05-17"], "findings": [{"severity": "note", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001203). Left to gauge: sections (1).", "advice": "The surveyor settles the extent. `hullgauge scope 9001203 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 1 of 2 (IMO 9001203; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 30}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('ships.csv','7b36a425b2e5ac15fe484a8e74ea05c26e78c35ea43ea95cc652bb21aafea34e','loaded','ships','34c707db5f5e',90,'2026-12-20 07:08:58.528970',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "34c707db5f5e", "name": "ships.csv", "sha256": "7b36a425b2e5ac15fe484a8e74ea05c26e78c35ea43ea95cc652bb21aafea34e", "outcome": "loaded", "kind": "ships", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('structure.csv','2414371e1633504fa300c179e250c080e0827ad7d1a414e535065e755d5bf49c','loaded','structure','d4811f709c2d',89,'2026-12-20 07:08:59.006212',2,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "d4811f709c2d", "name": "structure.csv", "sha256": "2414371e1633504fa300c179e250c080e0827ad7d1a414e535065e755d5bf49c", "outcome": "loaded", "kind": "structure", "rows": 2, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('first.csv','e32beed33c9f46b1c1278c180801fff463198e681457227e67491aa0da0266f0','loaded','report','285efe243aa8',333,'2026-12-20 07:08:59.615103',5,0,1,'Only 1 of 4 items match steel known of IMO 9001502 (2019-05-17).',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "285efe243aa8", "name": "first.csv", "sha256": "e32beed33c9f46b1c1278c180801fff463198e681457227e67491aa0da0266f0", "outcome": "loaded", "kind": "report", "rows": 5, "not_taken": 0, "imos": [9001502], "surveys": ["2019-05-17"], "findings": [{"severity": "warning", "code": "matches_little", "cause": "Only 1 of 4 items match steel known of IMO 9001502 (2019-05-17).", "advice": "Check the ship. If this steel was gauged before under other names, say so in a match file.", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2019-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 4, such as A, B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 2, due 2019-06-01 (IMO 9001502). Left to gauge: sections (2), readings a plate (4).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2019-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Two sections of deck plating in the cargo length, outside the line of hatches. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 2).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 4 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 4, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Deck plate 7 P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [], "repeat": false, "known_items": 1, "linked_items": 0, "proposed_items": 0, "new_items": 3}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('second.csv','f9f178064ce22fb3c5fe75008e3789fe7ba13bf35a53b1b5ee1e647bf95a0d15','loaded','report','ac38d3b23fb7',230,'2026-12-20 07:09:00.910395',3,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "ac38d3b23fb7", "name": "second.csv", "sha256": "f9f178064ce22fb3c5fe75008e3789fe7ba13bf35a53b1b5ee1e647bf95a0d15", "outcome": "loaded", "kind": "report", "rows": 3, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "note", "code": "proposed_matches", "cause": "Items are like earlier ones, but not surely the same steel. They stay new until a person decides.", "advice": "`hullgauge matches 9001502` lists them, and --out writes a match file to correct and ingest.", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 3, such as A, B-1.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Items with substantial corrosion and fewer readings than its pattern asks: 1, such as B-1.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: suspect areas (2), open pits (1), pattern deck (3), sections (2), deck plates (1), readings a plate (3).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas: the items flagged before, and any that the surveyor adds. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 2.4.2).", "advice": "", "count": 2, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas with an open pit finding: a reading of the kind pit. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 2.4.2).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Substantial corrosion, deck: 5 points over 1 m², on the plate and 4 neighbours. Done: 0 of 3 (IMO 9001502; IACS UR Z10.2 Table VIII sheet 3).", "advice": "", "count": 3, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 5 readings"}, {"sheet": null, "cell": "item B-1 P", "value": null, "detail": "1 of 5 readings"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "0 of 5 readings"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Every deck plate in the cargo length, outside the line of hatches. Done: 1 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 3, "places": [{"sheet": null, "cell": "item A S", "value": null, "detail": "0 of 1 reading"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 3 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 3, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B-1 P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Deck plate 7 P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [], "repeat": false, "known_items": 1, "linked_items": 1, "proposed_items": 1, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('correction.csv','05affef536d61e059f5b435bac23eafca7f19595e86c70414607f1ba56d5fbbd','loaded','report','f7d05c99b7e8',125,'2026-12-20 07:09:02.140320',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "f7d05c99b7e8", "name": "correction.csv", "sha256": "05affef536d61e059f5b435bac23eafca7f19595e86c70414607f1ba56d5fbbd", "outcome": "loaded", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "note", "code": "supersedes", "cause": "Items already in the survey (IMO 9001502, 2024-05-17) have their readings of the same kind replaced.", "advice": "The earlier readings stay in the view reading_history.", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Items with substantial corrosion and fewer readings than its pattern asks: 2, such as A, B-1.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: suspect areas (2), open pits (1), pattern deck (4), sections (2), deck plates (1), readings a plate (3).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas: the items flagged before, and any that the surveyor adds. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 2.4.2).", "advice": "", "count": 2, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas with an open pit finding: a reading of the kind pit. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 2.4.2).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Substantial corrosion, deck: 5 points over 1 m², on the plate and 4 neighbours. Done: 0 of 4 (IMO 9001502; IACS UR Z10.2 Table VIII sheet 3).", "advice": "", "count": 4, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 5 readings"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 5 readings"}, {"sheet": null, "cell": "item B-1 P", "value": null, "detail": "1 of 5 readings"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "0 of 5 readings"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Every deck plate in the cargo length, outside the line of hatches. Done: 1 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 3, "places": [{"sheet": null, "cell": "item A S", "value": null, "detail": "0 of 1 reading"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 3 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 3, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B-1 P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Deck plate 7 P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [{"imo": 9001502, "survey_date": "2024-05-17", "subject": "A", "side": "P", "before": "ok", "after": "annual_gauging"}], "repeat": false, "known_items": 1, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('matches.csv','81162e84e4df869a5b101a383e189c158845b622c760063cfaf4966188af1f0a','loaded','matches','3d450389b7f0',38,'2026-12-20 07:09:03.507699',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "3d450389b7f0", "name": "matches.csv", "sha256": "81162e84e4df869a5b101a383e189c158845b622c760063cfaf4966188af1f0a", "outcome": "loaded", "kind": "matches", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [{"imo": 9001502, "survey_date": "2024-05-17", "subject": "B", "side": "P", "before": "annual_gauging", "after": "renew"}], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('retired.csv','9262f518cc76e233f34a7956ecb86f5dde3ed39aa70f95da916010f71c3e53a5','loaded','structure','8b00669f1f3b',45,'2026-12-20 07:09:04.505327',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "8b00669f1f3b", "name": "retired.csv", "sha256": "9262f518cc76e233f34a7956ecb86f5dde3ed39aa70f95da916010f71c3e53a5", "outcome": "loaded", "kind": "structure", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('wrong.csv','1f254bfa2936a72cf990ca7c3c1e1a3f0f34fe3830cad03a7ead4b5963ba0815','withdrawn','report','d79985c8a0d7',123,'2026-12-20 07:09:05.454903',1,0,2,'The file replaces readings of the same day that had flagged the item, and so lifts the flag, first at item A P.',NULL,'2026-12-20 07:09:06.865755',NULL,'{}',NULL,NULL,'{"file_id": "d79985c8a0d7", "name": "wrong.csv", "sha256": "1f254bfa2936a72cf990ca7c3c1e1a3f0f34fe3830cad03a7ead4b5963ba0815", "outcome": "loaded", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "warning", "code": "correction_lifts", "cause": "The file replaces readings of the same day that had flagged the item, and so lifts the flag.", "advice": "If it is other steel under the same name, withdraw it and send it again with its space (--space).", "count": 1, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "annual_gauging, now ok"}]}, {"severity": "warning", "code": "probable_renewal", "cause": "The item has grown back to under half its allowance: a probable unrecorded renewal.", "advice": "Record the renewal with renewed_mm, or check the reading.", "count": 1, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "15 mm before, 16 mm now"}]}, {"severity": "note", "code": "supersedes", "cause": "Items already in the survey (IMO 9001502, 2024-05-17) have their readings of the same kind replaced.", "advice": "The earlier readings stay in the view reading_history.", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: open pits (1), sections (2), deck plates (1), readings a plate (3).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas with an open pit finding: a reading of the kind pit. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 2.4.2).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Every deck plate in the cargo length, outside the line of hatches. Done: 1 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item A S", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 3 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 3, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Deck plate 7 P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [{"imo": 9001502, "survey_date": "2024-05-17", "subject": "A", "side": "P", "before": "annual_gauging", "after": "ok"}], "repeat": false, "known_items": 1, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('mailed.csv','4ab94f8dd4ce6cfabfdcc1a34b0d9cbea6fc4edb240dafa49c06e8167ebcc262','loaded','report','b47b67706248',125,'2026-12-21 03:27:08.512095',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "b47b67706248", "name": "mailed.csv", "sha256": "4ab94f8dd4ce6cfabfdcc1a34b0d9cbea6fc4edb240dafa49c06e8167ebcc262", "outcome": "loaded", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 4, such as A, B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: open pits (1), pattern deck (1), sections (2), deck plates (1), readings a plate (4).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas with an open pit finding: a reading of the kind pit. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 2.4.2).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Substantial corrosion, deck: 5 points over 1 m², on the plate and 4 neighbours. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 Table VIII sheet 3).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 5 readings"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Every deck plate in the cargo length, outside the line of hatches. Done: 1 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item A S", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 4 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 4, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Deck plate 7 P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item M P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 1}','North Gauging','imap:my_imap/INBOX','gauging@north.example');
INSERT INTO "files" VALUES('bad.csv','6a906884d66956b5391957775c3dcd0333743fa03a0509936c0ecffeac950ef2','quarantined','report','f3d760dde82f',124,'2026-12-20 07:09:07.696352',1,1,0,'The reading is over twice the as-built thickness, first at H2 (line 2).',NULL,NULL,NULL,'{}','{"9001502": "34c707db5f5eparquet/imo=9001502/structure-all-3c0877d348f5.parquetparquet/imo=9001502/matches-all-71b15303280e.parquetparquet/imo=9001502/names-all-50c3c6a406e5.parquet"}','3f39d5c348e5b79d','{"file_id": "f3d760dde82f", "name": "bad.csv", "sha256": "6a906884d66956b5391957775c3dcd0333743fa03a0509936c0ecffeac950ef2", "outcome": "quarantined", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "error", "code": "over_twice_as_built", "cause": "The reading is over twice the as-built thickness.", "advice": "Check the decimal point. For inches or mils, say so in the header or give --units.", "count": 1, "places": [{"sheet": null, "cell": "H2", "value": "160", "detail": "as built 16.5 mm"}]}], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
CREATE TABLE fingerprints (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT fk_fingerprints_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "fingerprints" VALUES(9001203,'2024-05-17','475843159262bb53');
INSERT INTO "fingerprints" VALUES(9001203,'2024-05-17','852de1c35c42cace');
INSERT INTO "fingerprints" VALUES(9001502,'2019-05-17','348c8904547abbb9');
INSERT INTO "fingerprints" VALUES(9001502,'2024-05-17','edafcbf8de09de80');
CREATE TABLE flagged_items (
	imo INTEGER NOT NULL, 
	item TEXT NOT NULL, 
	side TEXT NOT NULL, 
	survey_date DATE NOT NULL, 
	status TEXT NOT NULL, 
	annual_gauging_due BOOLEAN, 
	gauged_mm FLOAT, 
	renewal_mm FLOAT, 
	CONSTRAINT pk_flagged_items PRIMARY KEY (imo, item, side), 
	CONSTRAINT ck_flagged_items_side CHECK (side IN ('P', 'S', 'C')), 
	CONSTRAINT ck_flagged_items_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_flagged_items_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "flagged_items" VALUES(9001502,'B','P','2024-05-17','renew',0,13.1,13.0);
INSERT INTO "flagged_items" VALUES(9001502,'A','P','2024-05-17','annual_gauging',1,13.3,13.0);
CREATE TABLE marks (
	name TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (name)
);
INSERT INTO "marks" VALUES('alerts:','ab5239fc808ebce6 1');
INSERT INTO "marks" VALUES('alerts:9001203','9e2fa3b532b2d954 1 2106da093f1f c2af142ece50');
INSERT INTO "marks" VALUES('alerts:9001502','94b4936e7d06a448 1 285efe243aa8 34c707db5f5e 3d450389b7f0 8b00669f1f3b ac38d3b23fb7 d4811f709c2d f7d05c99b7e8');
INSERT INTO "marks" VALUES('rules','2c4783f45d225fd4a2141c30');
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
INSERT INTO "parts" VALUES(9001203,'names',NULL,30,'4f400cf74f97a85e9eb54b6a50a569006f1f6f925cf24a1b21de88182d1b5bca',7981,'parquet/imo=9001203/names-all-adf16ea93675.parquet',NULL);
INSERT INTO "parts" VALUES(9001203,'members','2024-05-17',30,'ae74e6c77b796b994843a43bf94683fc7c25a5928c1bb8330f5461fa8c1f1f03',8720,'parquet/imo=9001203/members-2024-05-17-68ab086db4b3.parquet',NULL);
INSERT INTO "parts" VALUES(9001203,'items','2024-05-17',30,'cf4ee0833c7b432985980c21ffbc1489d960a9977549c4102b243ba3a0e75b24',21594,'parquet/imo=9001203/items-2024-05-17-7f4cc87e714e.parquet',NULL);
INSERT INTO "parts" VALUES(9001203,'readings','2024-05-17',30,'72cfafb4b942205076dfeb0f45d617aa7678f9c7ee5a93409cbf0e34d6462627',8788,'parquet/imo=9001203/readings-2024-05-17-723207c1a4f6.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'readings','2019-05-17',5,'56a6e4a5476a1812ff7c99790f5b7715fefd87a3ec069f3f5c0e1dd6f919fb79',6657,'parquet/imo=9001502/readings-2019-05-17-4ff491e06a07.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'matches',NULL,1,'30d566ed2c9052a193ba06f3d2312c2754695c05de8cabf7ad4abd16898d2582',3543,'parquet/imo=9001502/matches-all-71b15303280e.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'structure',NULL,3,'50259b1deb834d9751190e65b1be2264d3bb7ddc3e0023167cb0feae0822c109',14409,'parquet/imo=9001502/structure-all-3c0877d348f5.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'names',NULL,8,'07503af5344a6756f2ed9288f91d3d492f6382ca412bfd5453d1fe9fe1337d67',7718,'parquet/imo=9001502/names-all-50c3c6a406e5.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2019-05-17',4,'8b0213add76b4df9ca9b781da4fe737536fa1a03f129ecbd8250727371d3426c',22285,'parquet/imo=9001502/items-2019-05-17-595e2f4447d2.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2024-05-17',4,'a0fe4988b18c2be5f5040d6ecc72e7b58fd82eb0d739781cba23eb8f596507bd',22627,'parquet/imo=9001502/items-2024-05-17-1b86771fb1af.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'readings','2024-05-17',5,'e422a0238318eaac774d0aad15423a72c1ef6238ccafa2a23d8bd11b74ada297',6683,'parquet/imo=9001502/readings-2024-05-17-cfe6ff05c135.parquet',NULL);
CREATE TABLE replies (
	reply_id TEXT NOT NULL, 
	firm TEXT NOT NULL, 
	sender TEXT, 
	in_reply_to TEXT, 
	last_error TEXT, 
	attempts INTEGER NOT NULL, 
	claimed_until DATETIME, 
	sent_at DATETIME, 
	CONSTRAINT pk_replies PRIMARY KEY (reply_id)
);
INSERT INTO "replies" VALUES('9d08fc26556d12c0d79f04dd','North Gauging','gauging@north.example','<1@north.example>',NULL,0,NULL,NULL);
CREATE TABLE "section_properties" (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	section TEXT NOT NULL, 
	area_cm2 FLOAT, 
	as_built_area_cm2 FLOAT, 
	neutral_axis_m FLOAT, 
	inertia_m4 FLOAT, 
	z_deck_m3 FLOAT, 
	z_bottom_m3 FLOAT, 
	CONSTRAINT pk_section_properties PRIMARY KEY (imo, survey_date, section), 
	CONSTRAINT fk_section_properties_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "section_properties" VALUES(9001203,'2024-05-17','MID',2.83125159969710366563e+04,2.83125159969710366563e+04,8.25511930055510312342e+00,1.77335341779311846718e+02,1.56313095287100569663e+01,21.4818629898404);
CREATE TABLE "section_results" (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	section TEXT NOT NULL, 
	criterion TEXT NOT NULL, 
	neutral_axis_m FLOAT, 
	inertia_m4 FLOAT, 
	z_deck_m3 FLOAT, 
	z_bottom_m3 FLOAT, 
	z_deck_limit_m3 FLOAT, 
	z_bottom_limit_m3 FLOAT, 
	basis TEXT, 
	status TEXT NOT NULL, 
	advisory BOOLEAN, 
	members_gauged INTEGER, 
	gauged_share_pct FLOAT, 
	reason TEXT, 
	clause TEXT, 
	rule_version TEXT, 
	CONSTRAINT pk_section_results PRIMARY KEY (imo, survey_date, section, criterion), 
	CONSTRAINT ck_section_results_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_section_results_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "section_results" VALUES(9001203,'2024-05-17','MID','csr',8.25511930055510312342e+00,1.77335341779311846718e+02,1.56313095287100569663e+01,21.4818629898404,1.40681785758390507368e+01,1.93336766908563610911e+01,'area','ok',0,30,9.99999999999999857926e+01,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/2');
CREATE TABLE section_verdicts (
	imo INTEGER NOT NULL, 
	as_of DATE NOT NULL, 
	section TEXT NOT NULL, 
	criterion TEXT NOT NULL, 
	status TEXT NOT NULL, 
	survey_date DATE, 
	neutral_axis_m FLOAT, 
	inertia_m4 FLOAT, 
	z_deck_m3 FLOAT, 
	z_bottom_m3 FLOAT, 
	z_deck_limit_m3 FLOAT, 
	z_bottom_limit_m3 FLOAT, 
	basis TEXT, 
	reason TEXT, 
	clause TEXT, 
	rule_version TEXT, 
	advisory BOOLEAN, 
	past_limit BOOLEAN, 
	in_annex_9 BOOLEAN, 
	members_gauged INTEGER, 
	gauged_share_pct FLOAT, 
	CONSTRAINT pk_section_verdicts PRIMARY KEY (imo, as_of, section, criterion), 
	CONSTRAINT ck_section_verdicts_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_section_verdicts_ship_verdicts FOREIGN KEY(imo, as_of) REFERENCES ship_verdicts (imo, as_of) ON DELETE CASCADE
);
INSERT INTO "section_verdicts" VALUES(9001203,'2024-05-17','MID','csr','ok','2024-05-17',8.25511930055510312342e+00,1.77335341779311846718e+02,1.56313095287100569663e+01,21.4818629898404,1.40681785758390507368e+01,1.93336766908563610911e+01,'area',NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/2',0,0,0,30,9.99999999999999857926e+01);
CREATE TABLE "section_zones" (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	section TEXT NOT NULL, 
	zone TEXT NOT NULL, 
	reference_area_cm2 FLOAT, 
	gauged_area_cm2 FLOAT, 
	diminution_pct FLOAT, 
	limit_pct FLOAT, 
	status TEXT NOT NULL, 
	advisory BOOLEAN, 
	members INTEGER, 
	members_gauged INTEGER, 
	gauged_share_pct FLOAT, 
	worst_item_pct FLOAT, 
	reason TEXT, 
	clause TEXT, 
	rule_version TEXT, 
	CONSTRAINT pk_section_zones PRIMARY KEY (imo, survey_date, section, zone), 
	CONSTRAINT ck_section_zones_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_section_zones_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "section_zones" VALUES(9001203,'2024-05-17','MID','deck',9.80759745324899813532e+03,9.80759745324899813532e+03,0.0,10.0,'ok',0,8,8,100.0,0.0,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/2');
INSERT INTO "section_zones" VALUES(9001203,'2024-05-17','MID','neutral_axis',2.89439999999999963628e+03,2.89439999999999963628e+03,0.0,15.0,'ok',0,2,2,100.0,0.0,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/2');
INSERT INTO "section_zones" VALUES(9001203,'2024-05-17','MID','bottom',1.56105185437220407044e+04,1.56105185437220407044e+04,0.0,10.0,'ok',0,20,20,100.0,0.0,NULL,'CSR-BC (July 2012) Ch 13 Sec 2 [1.4.2]','csr_bc_2012/2');
CREATE TABLE ship_entries (
	imo INTEGER NOT NULL, 
	file_id TEXT NOT NULL, 
	received_at DATETIME NOT NULL, 
	fields TEXT NOT NULL, 
	CONSTRAINT pk_ship_entries PRIMARY KEY (imo, file_id), 
	CONSTRAINT fk_ship_entries_files FOREIGN KEY(file_id) REFERENCES files (file_id), 
	CONSTRAINT fk_ship_entries_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "ship_entries" VALUES(9001203,'c2af142ece50','2026-12-20 07:08:53.581894','{"imo": 9001203, "name": "Example 120", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01", "keel_laid": "2008-03-01", "length_m": 217.0, "breadth_m": 32.26, "depth_m": 19.6, "block_coefficient": 0.85, "material_factor": 0.78}');
INSERT INTO "ship_entries" VALUES(9001502,'34c707db5f5e','2026-12-20 07:08:58.528970','{"imo": 9001502, "name": "Example", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01"}');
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
INSERT INTO "ship_status" VALUES(9001502,'2024-05-17',4,1,1,0);
CREATE TABLE ship_verdicts (
	imo INTEGER NOT NULL, 
	as_of DATE NOT NULL, 
	status TEXT NOT NULL, 
	verdict TEXT NOT NULL, 
	last_survey DATE, 
	items INTEGER, 
	renew_items INTEGER, 
	annual_gauging_items INTEGER, 
	not_assessed_items INTEGER, 
	review_items INTEGER, 
	failing_sections INTEGER, 
	advisory_failing_sections INTEGER, 
	not_assessed_sections INTEGER, 
	evaluation_lacking BOOLEAN, 
	uncovered_survey DATE, 
	overdue_after DATE, 
	annex_9_status TEXT, 
	annex_9_reason TEXT, 
	annex_9_date DATE, 
	annex_9_advisory BOOLEAN, 
	CONSTRAINT pk_ship_verdicts PRIMARY KEY (imo, as_of), 
	CONSTRAINT ck_ship_verdicts_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_ship_verdicts_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "ship_verdicts" VALUES(9001203,'2009-05-31','not_assessed','No survey is loaded.',NULL,0,0,0,0,0,0,0,0,0,'2019-06-01','2019-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001203,'2024-05-17','ok','30 items gauged, all within limits.','2024-05-17',30,0,0,0,0,0,0,0,0,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2009-05-31','not_assessed','No survey is loaded.',NULL,0,0,0,0,0,0,0,0,0,'2019-06-01','2019-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2019-05-17','renew','Renew 2 items.','2019-05-17',4,2,0,0,0,0,0,0,0,'2024-06-01','2024-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2020-01-01','renew','Renew 1 item.','2019-05-17',3,1,0,0,0,0,0,0,0,'2024-06-01','2024-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2024-05-17','renew','Renew 1 item. 1 item in the annual gauging range.','2024-05-17',4,1,1,0,0,0,0,0,0,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
CREATE TABLE ships (
	imo INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	ship_type TEXT NOT NULL, 
	rule_set TEXT NOT NULL, 
	delivered DATE NOT NULL, 
	keel_laid DATE, 
	length_m FLOAT, 
	load_line_length_m FLOAT, 
	breadth_m FLOAT, 
	depth_m FLOAT, 
	block_coefficient FLOAT, 
	material_factor FLOAT, 
	z_required_deck_m3 FLOAT, 
	z_required_bottom_m3 FLOAT, 
	z_administration_m3 FLOAT, 
	fleet TEXT, 
	sister_group TEXT, 
	renewal_survey_due DATE, 
	draught_m FLOAT, 
	min_draught_m FLOAT, 
	double_bottom_height_m FLOAT, 
	hold_length_m FLOAT, 
	cargo_density_t_m3 FLOAT, 
	design_neutral_axis_m FLOAT, 
	modulus_ratio_deck FLOAT, 
	modulus_ratio_bottom FLOAT, 
	grab_discharge BOOLEAN, 
	revision TEXT NOT NULL, retired DATE, double_skin BOOLEAN, 
	CONSTRAINT pk_ships PRIMARY KEY (imo)
);
INSERT INTO "ships" VALUES(9001203,'Example 120','bulk_carrier','csr_bc_2012','2009-06-01','2008-03-01',217.0,NULL,32.26,19.6,0.85,0.78,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'0d1dbcded6c14e408704a092c938b015',NULL,NULL);
INSERT INTO "ships" VALUES(9001502,'Example','bulk_carrier','csr_bc_2012','2009-06-01',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'d8fa19965a1643f185f4c5573a774dd2',NULL,NULL);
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
INSERT INTO "surveys" VALUES(9001203,'2024-05-17',NULL,NULL,NULL,30,0,30,'csr_bc_2012/2');
INSERT INTO "surveys" VALUES(9001502,'2019-05-17',NULL,NULL,NULL,5,0,4,'csr_bc_2012/2');
INSERT INTO "surveys" VALUES(9001502,'2024-05-17',NULL,NULL,NULL,4,0,4,'csr_bc_2012/2');
CREATE TABLE zone_results (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	zone TEXT NOT NULL, 
	items INTEGER, 
	mean_diminution_mm FLOAT, 
	mean_diminution_pct FLOAT, 
	max_diminution_pct FLOAT, 
	status TEXT NOT NULL, 
	renew_items INTEGER, 
	annual_gauging_items INTEGER, 
	not_assessed_items INTEGER, 
	CONSTRAINT pk_zone_results PRIMARY KEY (imo, survey_date, zone), 
	CONSTRAINT ck_zone_results_status CHECK (status IN ('ok', 'not_assessed', 'annual_gauging', 'renew')), 
	CONSTRAINT fk_zone_results_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "zone_results" VALUES(9001203,'2024-05-17','deck',8,0.0,0.0,0.0,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001203,'2024-05-17','neutral_axis',2,0.0,0.0,0.0,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001203,'2024-05-17','bottom',20,0.0,0.0,0.0,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001502,'2019-05-17','deck',4,2.95,17.878787879,27.272727273,'renew',2,0,0);
INSERT INTO "zone_results" VALUES(9001502,'2024-05-17','deck',4,2.625,15.909090909,20.606060606,'renew',1,1,0);
CREATE TABLE zone_trends (
	imo INTEGER NOT NULL, 
	zone TEXT NOT NULL, 
	from_date DATE NOT NULL, 
	to_date DATE NOT NULL, 
	items INTEGER, 
	rate_mm_per_year FLOAT, 
	CONSTRAINT pk_zone_trends PRIMARY KEY (imo, to_date, zone, from_date), 
	CONSTRAINT fk_zone_trends_surveys FOREIGN KEY(imo, to_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "zone_trends" VALUES(9001502,'deck','2019-05-17','2024-05-17',3,1.46606458608784906427e-01);
CREATE INDEX ix_files_outcome ON files (outcome);
CREATE INDEX ix_files_sha256 ON files (sha256);
CREATE INDEX ix_parts_imo_retired_at ON parts (imo, retired_at);
CREATE INDEX ix_file_ships_file_id ON file_ships (file_id);
CREATE INDEX ix_file_ships_imo ON file_ships (imo);
CREATE INDEX ix_fingerprints_digest ON fingerprints (digest);
CREATE INDEX ix_fingerprints_imo_survey_date ON fingerprints (imo, survey_date);
CREATE INDEX ix_arrivals_source ON arrivals (source);
CREATE INDEX ix_arrivals_stage ON arrivals (stage);
CREATE INDEX ix_arrivals_received_at ON arrivals (received_at);
CREATE INDEX ix_arrivals_sha256 ON arrivals (sha256);
CREATE INDEX ix_arrivals_reply_id ON arrivals (reply_id);
COMMIT;
