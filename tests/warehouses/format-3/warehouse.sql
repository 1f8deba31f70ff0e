BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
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
	revision INTEGER NOT NULL, closed_because TEXT, summarised INTEGER, acknowledged_note TEXT, 
	CONSTRAINT pk_alerts PRIMARY KEY (alert_id), 
	CONSTRAINT ck_alerts_severity CHECK (severity IN ('info', 'warning', 'critical')), 
	CONSTRAINT ck_alerts_state CHECK (state IN ('open', 'acknowledged', 'closed')), 
	CONSTRAINT uq_alerts_open_key UNIQUE (open_key)
);
INSERT INTO "alerts" VALUES(1,9001502,'needs_review','warning','open','2024-05-17','1 item for the surveyor to review: F P. The report remarks: "Buckled".',1,'2026-12-25 07:07:23.818693',NULL,NULL,NULL,'9001502:needs_review','["3318c14e2f"]',1,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(2,9001502,'condition_of_class','critical','open','2024-12-01','Condition of class, overdue since 2024-12-01. CC-1: C P.',1,'2026-12-25 07:07:23.818693',NULL,NULL,NULL,'9001502:condition_of_class','["c2022877cc"]',1,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(3,9001502,'question','warning','open','2024-05-17','1 question to answer: The remarks in final.csv (2024-05-17) name defects in 1 item. What does the surveyor require? `hullgauge questions 9001502` shows how.',1,'2026-12-25 07:07:23.818693',NULL,NULL,NULL,'9001502:question','["f53e0753ae"]',1,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(4,9001502,'renewal_required','critical','acknowledged','2024-05-17','Renew 2 items: D P, C P.',2,'2026-12-25 07:07:23.818693','2026-12-25 07:07:23.891223','Made-up',NULL,'9001502:renewal_required','["3eeb874bde", "a97d11aa6d"]',1,NULL,NULL,'In the yard''s list');
INSERT INTO "alerts" VALUES(5,9001502,'annual_gauging','warning','open','2025-05-17','Gauge 1 item every year: B P.',1,'2026-12-25 07:07:23.818693',NULL,NULL,NULL,'9001502:annual_gauging','["427f53dcec"]',1,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(6,9001502,'gauging_overdue','critical','open','2025-05-17','Annual gauging is overdue for 1 item, since 2025-08-17: B P.',1,'2026-12-25 07:07:23.818693',NULL,NULL,NULL,'9001502:gauging_overdue','["427f53dcec"]',1,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(7,9001502,'approaching_renewal','critical','open','2024-08-17','1 item likely to reach renewal thickness by June 2029: B P. The forecast has little to go on. Tested on this fleet''s last surveys (3 items of 1 ship), the forecast was out by 0.74 mm on average, against 0.80 mm for the best simple line. Its 80% band held 67%, and 33% were thinner, so allow more than it shows.',1,'2026-12-25 07:07:23.818693',NULL,NULL,NULL,'9001502:approaching_renewal','[]',1,NULL,NULL,NULL);
INSERT INTO "alerts" VALUES(8,9001502,'file_rejected','warning','open','2026-12-25','1 file refused: bad.csv. The reading is over twice the as-built thickness, first at H2 (line 2).',1,'2026-12-25 07:07:23.818693',NULL,NULL,NULL,'9001502:file_rejected','["03f62a2e3759"]',1,NULL,NULL,NULL);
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
	tried_at DATETIME, sequence INTEGER DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_arrivals PRIMARY KEY (arrival_id)
);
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
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','one_reading',7,'Deck, bottom or tank top plates with one reading, where two are usual: 7, such as A, B.');
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','substantial_unconfirmed',1,'Items with substantial corrosion and fewer readings than its pattern asks: 1, such as B.');
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','few_sections',2,'Transverse sections gauged on both sides: 0. Required: two transverse sections in the cargo length (IACS UR Z10.2 Table II, renewal survey No. 3).');
CREATE TABLE faults (
	subject TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	since DATETIME NOT NULL, 
	CONSTRAINT pk_faults PRIMARY KEY (subject)
);
CREATE TABLE file_ships (
	file_id TEXT NOT NULL, 
	imo INTEGER NOT NULL, 
	survey_date DATE, 
	CONSTRAINT fk_file_ships_files FOREIGN KEY(file_id) REFERENCES files (file_id) ON DELETE CASCADE
);
INSERT INTO "file_ships" VALUES('34c707db5f5e',9001502,NULL);
INSERT INTO "file_ships" VALUES('c2ed04f53bc7',9001502,'2019-05-17');
INSERT INTO "file_ships" VALUES('9184c3b11579',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('6d507094ca42',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('ecda2cda3686',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('84ef6b1cafb6',9001502,NULL);
INSERT INTO "file_ships" VALUES('f7b58122bcb0',9001502,NULL);
INSERT INTO "file_ships" VALUES('ada79ab1ae8c',9001502,NULL);
INSERT INTO "file_ships" VALUES('417b3a7dde12',9001502,NULL);
INSERT INTO "file_ships" VALUES('03f62a2e3759',9001502,'2024-05-17');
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
	receipt TEXT NOT NULL, firm TEXT, source TEXT, sender TEXT, sequence INTEGER DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_files PRIMARY KEY (file_id), 
	CONSTRAINT ck_files_outcome CHECK (outcome IN ('loaded', 'quarantined', 'waiting', 'withdrawn'))
);
INSERT INTO "files" VALUES('ships.csv','7b36a425b2e5ac15fe484a8e74ea05c26e78c35ea43ea95cc652bb21aafea34e','loaded','ships','34c707db5f5e',90,'2026-12-25 07:07:16.628251',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "34c707db5f5e", "name": "ships.csv", "sha256": "7b36a425b2e5ac15fe484a8e74ea05c26e78c35ea43ea95cc652bb21aafea34e", "outcome": "loaded", "kind": "ships", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0, "found": []}',NULL,NULL,NULL,2000);
INSERT INTO "files" VALUES('first.csv','e6ef9d0e8d4dc3cfee957b724d234efe5617f02474ed3911886075c9063a5227','loaded','report','c2ed04f53bc7',224,'2026-12-25 07:07:19.305738',3,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "c2ed04f53bc7", "name": "first.csv", "sha256": "e6ef9d0e8d4dc3cfee957b724d234efe5617f02474ed3911886075c9063a5227", "outcome": "loaded", "kind": "report", "rows": 3, "not_taken": 0, "imos": [9001502], "surveys": ["2019-05-17"], "findings": [{"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2019-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 3, such as A, B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 2, due 2019-06-01 (IMO 9001502). Left to gauge: sections (2), more readings on items that were gauged.", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2019-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Two sections of deck plating in the cargo length, outside the line of hatches. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 2).", "advice": "", "count": 1, "places": []}], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 3, "found": [{"imo": 9001502, "group": "newly_under_limit", "total": 0, "first": []}, {"imo": 9001502, "group": "still_open", "total": 0, "first": []}, {"imo": 9001502, "group": "repaired", "total": 0, "first": []}]}',NULL,NULL,NULL,4000);
INSERT INTO "files" VALUES('interim.csv','020e20e949b2a9d33937249eba16abecc8c5ed97aab1727b89efaab988989da4','loaded','report','9184c3b11579',350,'2026-12-25 07:07:19.668747',3,0,1,'Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: sections (2), readings a plate (3).',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "9184c3b11579", "name": "interim.csv", "sha256": "020e20e949b2a9d33937249eba16abecc8c5ed97aab1727b89efaab988989da4", "outcome": "loaded", "kind": "report", "rows": 3, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "warning", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: sections (2), readings a plate (3).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 3, such as A, B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Transverse sections gauged on both sides: 0. Required: two transverse sections in the cargo length (IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 3 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 3, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [], "repeat": false, "known_items": 2, "linked_items": 0, "proposed_items": 0, "new_items": 1, "found": [{"imo": 9001502, "group": "newly_under_limit", "total": 3, "first": [{"subject": "A P", "detail": "The mean of 12.40 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}, {"subject": "B P", "detail": "The mean of 12.50 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}, {"subject": "C P", "detail": "The mean of 12.60 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "still_open", "total": 0, "first": []}, {"imo": 9001502, "group": "repaired", "total": 0, "first": []}]}',NULL,NULL,NULL,6000);
INSERT INTO "files" VALUES('final.csv','0572ae1d307300ab82ac309ac1cfd3e8401ca6e6615e200d69d5ededc906d6fa','loaded','report','6d507094ca42',690,'2026-12-25 07:07:19.918178',7,0,4,'Only 3 of 7 items match steel known of IMO 9001502 (2024-05-17).',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "6d507094ca42", "name": "final.csv", "sha256": "0572ae1d307300ab82ac309ac1cfd3e8401ca6e6615e200d69d5ededc906d6fa", "outcome": "loaded", "kind": "report", "rows": 7, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "warning", "code": "matches_little", "cause": "Only 3 of 7 items match steel known of IMO 9001502 (2024-05-17).", "advice": "Check the ship. If this steel was gauged before under other names, say so in a match file.", "count": 1, "places": []}, {"severity": "warning", "code": "not_assessed", "cause": "Items are not assessed. The report remarks: \"Buckled\".", "advice": "", "count": 2, "places": []}, {"severity": "warning", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: pattern deck (1), sections (2), readings a plate (7).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "later_issue", "cause": "This is a later issue of report \"117 Interim\" for IMO 9001502, which came as interim.csv.", "advice": "It replaces that one for the items that it holds.", "count": 1, "places": []}, {"severity": "note", "code": "supersedes", "cause": "Items already in the survey (IMO 9001502, 2024-05-17) have their readings of the same kind replaced.", "advice": "The earlier readings stay in the view reading_history.", "count": 3, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 7, such as A, B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Items with substantial corrosion and fewer readings than its pattern asks: 1, such as B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Substantial corrosion, deck: 5 points over 1 m², on the plate and 4 neighbours. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 Table VIII sheet 3).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 5 readings"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 7 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 7, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item D P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item E P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item F P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Q7 P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [{"imo": 9001502, "survey_date": "2024-05-17", "subject": "B", "side": "P", "before": "renew", "after": "annual_gauging"}], "repeat": false, "known_items": 3, "linked_items": 0, "proposed_items": 0, "new_items": 4, "found": [{"imo": 9001502, "group": "newly_under_limit", "total": 1, "first": [{"subject": "D P", "detail": "The mean of 12.20 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "still_open", "total": 2, "first": [{"subject": "A P", "detail": "The mean of 12.40 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}, {"subject": "C P", "detail": "The mean of 12.60 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "repaired", "total": 1, "first": [{"subject": "B P", "detail": "final.csv replaces or adds to the readings that raised it.", "kind": null}]}, {"imo": 9001502, "group": "newly_annual_gauging", "total": 1, "first": [{"subject": "B P", "detail": "The mean of 13.20 mm is in the annual gauging range. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "newly_for_review", "total": 2, "first": [{"subject": "E P", "detail": "The report remarks: \"Buckled\".", "kind": null}, {"subject": "F P", "detail": "The report remarks: \"Buckled\".", "kind": null}]}, {"imo": 9001502, "group": "questions", "total": 1, "first": [{"subject": "f53e0753ae", "detail": "The remarks in final.csv (2024-05-17) name defects in 2 items. What does the surveyor require?", "kind": "remark"}]}]}',NULL,NULL,NULL,8000);
INSERT INTO "files" VALUES('wrong.csv','b6140a48b58213189eafccc94ac6a3a7618fdd4f0578161ead2b780600054276','withdrawn','report','ecda2cda3686',123,'2026-12-25 07:07:20.203519',1,0,1,'Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: pattern deck (1), sections (2), readings a plate (8).',NULL,'2026-12-25 07:07:20.505008',NULL,'{}',NULL,NULL,'{"file_id": "ecda2cda3686", "name": "wrong.csv", "sha256": "b6140a48b58213189eafccc94ac6a3a7618fdd4f0578161ead2b780600054276", "outcome": "loaded", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "warning", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: pattern deck (1), sections (2), readings a plate (8).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 8, such as A, B.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Substantial corrosion, deck: 5 points over 1 m², on the plate and 4 neighbours. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 Table VIII sheet 3).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 5 readings"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 8 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 8, "places": [{"sheet": null, "cell": "item A P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item B P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item C P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item D P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item E P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item F P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item G P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Q7 P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 1, "found": [{"imo": 9001502, "group": "newly_under_limit", "total": 1, "first": [{"subject": "G P", "detail": "The mean of 11.00 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "still_open", "total": 3, "first": [{"subject": "D P", "detail": "The mean of 12.20 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}, {"subject": "A P", "detail": "The mean of 12.40 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}, {"subject": "C P", "detail": "The mean of 12.60 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "repaired", "total": 0, "first": []}, {"imo": 9001502, "group": "questions", "total": 1, "first": [{"subject": "f53e0753ae", "detail": "The remarks in final.csv (2024-05-17) name defects in 2 items. What does the surveyor require?", "kind": "remark"}]}]}',NULL,NULL,NULL,10000);
INSERT INTO "files" VALUES('matches.csv','745d8f7ededbdad88aee05e0e0c7a033e6545038a03798b278979ac8d1623efe','loaded','matches','84ef6b1cafb6',40,'2026-12-25 07:07:20.822992',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "84ef6b1cafb6", "name": "matches.csv", "sha256": "745d8f7ededbdad88aee05e0e0c7a033e6545038a03798b278979ac8d1623efe", "outcome": "loaded", "kind": "matches", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0, "found": []}',NULL,NULL,NULL,14000);
INSERT INTO "files" VALUES('decisions.csv','73372aced4827ad7ad47c2fa86f3179d6164417669528c076a5f4ac78ac21a7e','loaded','decisions','f7b58122bcb0',199,'2026-12-25 07:07:21.083988',3,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "f7b58122bcb0", "name": "decisions.csv", "sha256": "73372aced4827ad7ad47c2fa86f3179d6164417669528c076a5f4ac78ac21a7e", "outcome": "loaded", "kind": "decisions", "rows": 3, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0, "found": [{"imo": 9001502, "group": "still_open", "total": 1, "first": [{"subject": "C P", "detail": "The mean of 12.60 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "repaired", "total": 2, "first": [{"subject": "A P", "detail": "Renewed on 2024-06-03, by Made-up (Job 41).", "kind": null}, {"subject": "D P", "detail": "Renewed on 2024-06-03, by Made-up.", "kind": null}]}, {"imo": 9001502, "group": "questions", "total": 1, "first": [{"subject": "f53e0753ae", "detail": "The remarks in final.csv (2024-05-17) name defects in 2 items. What does the surveyor require?", "kind": "remark"}]}]}',NULL,NULL,NULL,16000);
INSERT INTO "files" VALUES('decision-9001502-withdrawn-20261225-070721.csv','f9f3c28f239bc83d4bf63bdb902469181cbc14657804693154e7b88028b6778c','loaded','decisions','ada79ab1ae8c',151,'2026-12-25 07:07:21.843977',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "ada79ab1ae8c", "name": "decision-9001502-withdrawn-20261225-070721.csv", "sha256": "f9f3c28f239bc83d4bf63bdb902469181cbc14657804693154e7b88028b6778c", "outcome": "loaded", "kind": "decisions", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [{"imo": 9001502, "survey_date": "2024-06-03", "subject": "D", "side": "P", "before": "ok", "after": null}], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0, "found": [{"imo": 9001502, "group": "newly_under_limit", "total": 1, "first": [{"subject": "D P", "detail": "The mean of 12.20 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "still_open", "total": 1, "first": [{"subject": "C P", "detail": "The mean of 12.60 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "questions", "total": 1, "first": [{"subject": "f53e0753ae", "detail": "The remarks in final.csv (2024-05-17) name defects in 2 items. What does the surveyor require?", "kind": "remark"}]}]}',NULL,NULL,NULL,18000);
INSERT INTO "files" VALUES('decision-9001502-answer-accept-20261225-070722.csv','5c2bf2546cbdf2488fee26bafaaeb085f4c90b296a82ec2e8c5518abcae606de','loaded','decisions','417b3a7dde12',214,'2026-12-25 07:07:22.539458',1,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "417b3a7dde12", "name": "decision-9001502-answer-accept-20261225-070722.csv", "sha256": "5c2bf2546cbdf2488fee26bafaaeb085f4c90b296a82ec2e8c5518abcae606de", "outcome": "loaded", "kind": "decisions", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": [], "findings": [], "changes": [{"imo": 9001502, "survey_date": "2024-05-17", "subject": "E", "side": "P", "before": "not_assessed", "after": "ok"}], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0, "found": [{"imo": 9001502, "group": "still_open", "total": 2, "first": [{"subject": "D P", "detail": "The mean of 12.20 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}, {"subject": "C P", "detail": "The mean of 12.60 mm is under the renewal thickness. The limit is 13.0 mm.", "kind": null}]}, {"imo": 9001502, "group": "repaired", "total": 1, "first": [{"subject": "E P", "detail": "Answer accept to question f53e0753ae on 2026-12-25, by Made-up.", "kind": null}]}, {"imo": 9001502, "group": "questions", "total": 1, "first": [{"subject": "f53e0753ae", "detail": "The remarks in final.csv (2024-05-17) name defects in 1 item. What does the surveyor require?", "kind": "remark"}]}]}',NULL,NULL,NULL,20000);
INSERT INTO "files" VALUES('bad.csv','f30c4b25d55e8977988cd7f25aae5c05245ae872ef8b2d5ee8ff407f2372ca96','quarantined','report','03f62a2e3759',124,'2026-12-25 07:07:20.703949',1,1,0,'The reading is over twice the as-built thickness, first at H2 (line 2).',NULL,NULL,NULL,'{}','{"9001502": "34c707db5f5eparquet/imo=9001502/decisions-all-a50497ce6415.parquetparquet/imo=9001502/names-all-913e1e02058a.parquet"}','44bd7ae60f478fae','{"file_id": "03f62a2e3759", "name": "bad.csv", "sha256": "f30c4b25d55e8977988cd7f25aae5c05245ae872ef8b2d5ee8ff407f2372ca96", "outcome": "quarantined", "kind": "report", "rows": 1, "not_taken": 0, "imos": [9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "error", "code": "over_twice_as_built", "cause": "The reading is over twice the as-built thickness.", "advice": "Check the decimal point. For inches or mils, say so in the header or give --units.", "count": 1, "places": [{"sheet": null, "cell": "H2", "value": "160", "detail": "as built 16.5 mm"}]}], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0, "found": []}',NULL,NULL,NULL,12000);
CREATE TABLE fingerprints (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT fk_fingerprints_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "fingerprints" VALUES(9001502,'2024-05-17','a7c4a42954e96e78');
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
INSERT INTO "flagged_items" VALUES(9001502,'B','P','2024-05-17','annual_gauging',1,13.2,13.0);
INSERT INTO "flagged_items" VALUES(9001502,'C','P','2024-05-17','renew',0,12.6,13.0);
INSERT INTO "flagged_items" VALUES(9001502,'D','P','2024-05-17','renew',0,12.2,13.0);
CREATE TABLE marks (
	name TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (name)
);
INSERT INTO "marks" VALUES('alerts:','cff1c1203f676312 1');
INSERT INTO "marks" VALUES('alerts:9001502','77ee125463bb723a 1 34c707db5f5e 417b3a7dde12 6d507094ca42 84ef6b1cafb6 9184c3b11579 ada79ab1ae8c c2ed04f53bc7 f7b58122bcb0');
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
INSERT INTO "parts" VALUES(9001502,'readings','2019-05-17',3,'a09109dfcd97b84f8759d9d7df96733e54f0e93990d91d65d0b50aff69018b94',7487,'parquet/imo=9001502/readings-2019-05-17-a7682657bf34.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'names',NULL,8,'f9183aaabb8de37c273f4011d28f55a3784f6080e2bf6e34214b1684d98ad4ef',8489,'parquet/imo=9001502/names-all-913e1e02058a.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'readings','2024-05-17',10,'d7942da42688f8c11d5594542354289d2c8f5568b5e1b2e5a5107d24537114ee',9343,'parquet/imo=9001502/readings-2024-05-17-b6e1f291e99d.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'question_items',NULL,2,'fe2a7f9ab9311bf89daddf490772f3d2aaf9547aeafca3b70e182130fc88ef4f',2501,'parquet/imo=9001502/question_items-all-7b51d32edf04.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'clearings',NULL,6,'a319dbad573a3a8b459b7b808cf1f245e26af24925b3923d0314902ddae6c20b',4555,'parquet/imo=9001502/clearings-all-94ee937d159e.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'flags',NULL,4,'8a674defe71016d4797fd85555512b59f58443ae9f79c90ed9ca59cc27f81793',4229,'parquet/imo=9001502/flags-all-a62d900ded35.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'decided',NULL,4,'156d996e350f0bdb304793bd5d95fea1473d66e84d21f94152753d8f97a575f0',10020,'parquet/imo=9001502/decided-all-aeea3bf2baa2.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'decisions',NULL,6,'1d33c163f62d75167fa337c76328f2f1c889750ec565b14c997d1ee304e90e85',9360,'parquet/imo=9001502/decisions-all-a50497ce6415.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2019-05-17',3,'ca56a51e77286517a57a42cde100a3c52c6e0bcd2fd2630c0c1c926df1236438',22205,'parquet/imo=9001502/items-2019-05-17-799ffc1f70be.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2024-05-17',7,'a83ee406df2abfb113936d3b6f7587b82c0919916911bc426cf387c2c5c2ea06',23554,'parquet/imo=9001502/items-2024-05-17-2013f15d6a9c.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2024-06-03',1,'bfb0ab2007e307c0db536e69f5d1d987818b9b1db73c3eaa95e8a2b64f25b2d8',22245,'parquet/imo=9001502/items-2024-06-03-faafdcd96064.parquet',NULL);
CREATE TABLE pending_upgrades (
	imo INTEGER NOT NULL, 
	rebuilt TEXT, 
	CONSTRAINT pk_pending_upgrades PRIMARY KEY (imo)
);
CREATE TABLE questions (
	question_id TEXT NOT NULL, 
	imo INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	state TEXT NOT NULL, 
	text TEXT NOT NULL, 
	choices TEXT, 
	suggested TEXT, 
	items INTEGER, 
	holds BOOLEAN, 
	asked_on DATE NOT NULL, 
	CONSTRAINT pk_questions PRIMARY KEY (imo, question_id), 
	CONSTRAINT ck_questions_state CHECK (state IN ('open', 'answered')), 
	CONSTRAINT fk_questions_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "questions" VALUES('f53e0753ae',9001502,'remark','open','The remarks in final.csv (2024-05-17) name defects in 1 item. What does the surveyor require?','renew, accept, renewed',NULL,1,1,'2024-05-17');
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
CREATE TABLE reports (
	file_id TEXT NOT NULL, 
	imo INTEGER NOT NULL, 
	from_date DATE NOT NULL, 
	to_date DATE NOT NULL, 
	firm TEXT, 
	report_no TEXT, 
	report_issue TEXT, 
	ship_name TEXT, 
	class_no TEXT, 
	port_of_registry TEXT, 
	gross_tons TEXT, 
	deadweight TEXT, 
	date_of_build TEXT, 
	class_society TEXT, 
	certified_by TEXT, 
	certificate_no TEXT, 
	certificate_valid TEXT, 
	place_of_measurement TEXT, 
	first_measured TEXT, 
	last_measured TEXT, 
	survey_due TEXT, 
	equipment TEXT, 
	operator_qualification TEXT, 
	operator TEXT, 
	surveyor TEXT, 
	sheets TEXT, 
	CONSTRAINT pk_reports PRIMARY KEY (imo, file_id), 
	CONSTRAINT fk_reports_files FOREIGN KEY(file_id) REFERENCES files (file_id) ON DELETE CASCADE
);
INSERT INTO "reports" VALUES('c2ed04f53bc7',9001502,'2019-05-17','2019-05-17',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "reports" VALUES('9184c3b11579',9001502,'2024-05-17','2024-05-17','North Gauging','117 Interim',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "reports" VALUES('6d507094ca42',9001502,'2024-05-17','2024-05-17','North Gauging','117 Final',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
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
CREATE TABLE ship_entries (
	imo INTEGER NOT NULL, 
	file_id TEXT NOT NULL, 
	fields TEXT NOT NULL, sequence INTEGER DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_ship_entries PRIMARY KEY (imo, file_id), 
	CONSTRAINT fk_ship_entries_files FOREIGN KEY(file_id) REFERENCES files (file_id), 
	CONSTRAINT fk_ship_entries_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "ship_entries" VALUES(9001502,'34c707db5f5e','{"imo": 9001502, "name": "Example", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01"}',2000);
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
INSERT INTO "ship_status" VALUES(9001502,'2024-05-17',7,2,1,1);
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
INSERT INTO "ship_verdicts" VALUES(9001502,'2009-05-31','not_assessed','No survey is loaded.',NULL,0,0,0,0,0,0,0,0,0,'2019-06-01','2019-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2019-05-17','ok','3 items gauged, all within limits.','2019-05-17',3,0,0,0,0,0,0,0,0,'2024-06-01','2024-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2024-05-17','renew','Renew 3 items. 1 item in the annual gauging range. 1 item for the surveyor to review. 1 item not assessed. The renewal survey of 2024-05-17 lacks the hull girder evaluation that the CSR require.','2024-05-17',7,3,1,1,1,0,0,0,1,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2024-06-03','renew','Renew 2 items. 1 item in the annual gauging range. 1 item for the surveyor to review. 1 item not assessed. The renewal survey of 2024-05-17 lacks the hull girder evaluation that the CSR require.','2024-05-17',7,2,1,1,1,0,0,0,1,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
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
INSERT INTO "ships" VALUES(9001502,'Example','bulk_carrier','csr_bc_2012','2009-06-01',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'e143eebd801c41e2958bf1044c9a87ef',NULL,NULL);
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
INSERT INTO "surveys" VALUES(9001502,'2019-05-17',NULL,NULL,NULL,3,0,3,'csr_bc_2012/3');
INSERT INTO "surveys" VALUES(9001502,'2024-05-17','renewal','North Gauging','117 Final',7,0,7,'csr_bc_2012/3');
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
INSERT INTO "zone_results" VALUES(9001502,'2019-05-17','deck',3,1.666666667,10.101010101,15.151515152,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001502,'2024-05-17','deck',7,2.571428571,15.584415584,26.060606061,'renew',3,1,1);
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
INSERT INTO "zone_trends" VALUES(9001502,'deck','2019-05-17','2024-05-17',3,2.53229337778735630326e-01);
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
CREATE INDEX ix_files_sequence ON files (sequence);
CREATE INDEX ix_arrivals_sequence ON arrivals (sequence);
COMMIT;
