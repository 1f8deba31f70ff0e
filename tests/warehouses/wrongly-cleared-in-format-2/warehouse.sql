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
INSERT INTO "alerts" VALUES(1,9001502,'needs_review','warning','open','2024-05-17','1 item for the surveyor to review: No limit P. No limit is known: give a renewal thickness, a corrosion addition or an allowed diminution.',1,'2026-12-25 05:10:32.287676',NULL,NULL,NULL,'9001502:needs_review','["04462538ac"]',1,NULL);
INSERT INTO "alerts" VALUES(2,9001019,'renewal_required','critical','closed','2024-05-17','Renew 1 item: Doubled S.',1,'2026-12-25 05:10:32.287676',NULL,NULL,'2026-12-25 05:10:47.606213',NULL,'["76c7bab64d"]',2,'1 item: probably renewed, with no renewal recorded.');
INSERT INTO "alerts" VALUES(3,9001502,'renewal_required','critical','open','2024-05-17','Renew 2 items: Wasted P, Worn edge P.',2,'2026-12-25 05:10:32.287676',NULL,NULL,NULL,'9001502:renewal_required','["01c3407364", "314ff8cd34"]',1,NULL);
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
CREATE TABLE extent_warnings (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	code TEXT NOT NULL, 
	items INTEGER, 
	message TEXT, 
	CONSTRAINT pk_extent_warnings PRIMARY KEY (imo, survey_date, code), 
	CONSTRAINT fk_extent_warnings_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "extent_warnings" VALUES(9001019,'2024-05-17','one_reading',2,'Deck, bottom or tank top plates with one reading, where two are usual: 2, such as Doubled, Sound.');
INSERT INTO "extent_warnings" VALUES(9001502,'2024-05-17','one_reading',7,'Deck, bottom or tank top plates with one reading, where two are usual: 7, such as Doubled, Holed.');
INSERT INTO "extent_warnings" VALUES(9001019,'2025-05-17','one_reading',1,'Deck, bottom or tank top plates with one reading, where two are usual: 1, such as Doubled.');
INSERT INTO "extent_warnings" VALUES(9001502,'2025-05-17','one_reading',1,'Deck, bottom or tank top plates with one reading, where two are usual: 1, such as Doubled.');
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
INSERT INTO "file_ships" VALUES('b841aca1178c',9001019,NULL);
INSERT INTO "file_ships" VALUES('b841aca1178c',9001502,NULL);
INSERT INTO "file_ships" VALUES('26033c5c24a8',9001019,'2024-05-17');
INSERT INTO "file_ships" VALUES('26033c5c24a8',9001502,'2024-05-17');
INSERT INTO "file_ships" VALUES('23caeb20566d',9001019,'2025-05-17');
INSERT INTO "file_ships" VALUES('23caeb20566d',9001502,'2025-05-17');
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
INSERT INTO "files" VALUES('ships.csv','18296854936583b8aded5ee9b1c12e8aa8455ea96054931fa13bad17e78b611c','loaded','ships','b841aca1178c',141,'2026-12-25 05:10:23.437024',2,0,0,'',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "b841aca1178c", "name": "ships.csv", "sha256": "18296854936583b8aded5ee9b1c12e8aa8455ea96054931fa13bad17e78b611c", "outcome": "loaded", "kind": "ships", "rows": 2, "not_taken": 0, "imos": [9001019, 9001502], "surveys": [], "findings": [], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('first.csv','5295e0ccc50719909f32e0f83649b56c921df6561e73dbf16ea5154d3d7edce3','loaded','report','26033c5c24a8',734,'2026-12-25 05:10:23.439024',10,0,1,'Items are not assessed. No limit is known: give a renewal thickness, a corrosion addition or an allowed diminution.',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "26033c5c24a8", "name": "first.csv", "sha256": "5295e0ccc50719909f32e0f83649b56c921df6561e73dbf16ea5154d3d7edce3", "outcome": "loaded", "kind": "report", "rows": 10, "not_taken": 0, "imos": [9001019, 9001502], "surveys": ["2024-05-17"], "findings": [{"severity": "warning", "code": "not_assessed", "cause": "Items are not assessed. No limit is known: give a renewal thickness, a corrosion addition or an allowed diminution.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001019, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 2, such as Doubled, Sound.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001019). Left to gauge: sections (2), more readings on items that were gauged.", "advice": "The surveyor settles the extent. `hullgauge scope 9001019 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001019; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2024-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 7, such as Doubled, Holed.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Renewal survey No. 3, due 2024-06-01 (IMO 9001502). Left to gauge: sections (2), readings a plate (7).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2024-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Two transverse sections in the cargo length. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table II, renewal survey No. 3).", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 0 of 7 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 7, "places": [{"sheet": null, "cell": "item Doubled P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Holed P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item No limit P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Renewed P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Sound P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Wasted P", "value": null, "detail": "1 of 2 readings"}, {"sheet": null, "cell": "item Worn edge P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [], "repeat": false, "known_items": 0, "linked_items": 0, "proposed_items": 0, "new_items": 9}',NULL,NULL,NULL);
INSERT INTO "files" VALUES('second.csv','410e535d552399ac070afcf2aaca2d7547b9f08e3729ea43dd87e4218581c45f','loaded','report','23caeb20566d',342,'2026-12-25 05:10:36.555340',4,0,3,'The item has grown back to under half its allowance: a probable unrecorded renewal, first at item Doubled S.',NULL,NULL,NULL,'{}',NULL,NULL,'{"file_id": "23caeb20566d", "name": "second.csv", "sha256": "410e535d552399ac070afcf2aaca2d7547b9f08e3729ea43dd87e4218581c45f", "outcome": "loaded", "kind": "report", "rows": 4, "not_taken": 0, "imos": [9001019, 9001502], "surveys": ["2025-05-17"], "findings": [{"severity": "warning", "code": "probable_renewal", "cause": "The item has grown back to under half its allowance: a probable unrecorded renewal.", "advice": "Record the renewal with renewed_mm, or check the reading.", "count": 3, "places": [{"sheet": null, "cell": "item Doubled S", "value": null, "detail": "12.4 mm before, 16.3 mm now"}, {"sheet": null, "cell": "item Doubled P", "value": null, "detail": "12 mm before, 16.4 mm now"}, {"sheet": null, "cell": "item Renewed P", "value": null, "detail": "12.2 mm before, 16.45 mm now"}]}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001019, 2025-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 1, such as Doubled.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Annual survey, due 2025-06-01 (IMO 9001019). Left to gauge: more readings on items that were gauged.", "advice": "The surveyor settles the extent. `hullgauge scope 9001019 --on 2025-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "extent", "cause": "Extent of the survey so far (IMO 9001502, 2025-05-17). Deck, bottom or tank top plates with one reading, where two are usual: 1, such as Doubled.", "advice": "", "count": 1, "places": []}, {"severity": "note", "code": "scope", "cause": "Annual survey, due 2025-06-01 (IMO 9001502). Left to gauge: suspect areas (2), open edges (1), pattern deck (2), readings a plate (1).", "advice": "The surveyor settles the extent. `hullgauge scope 9001502 --on 2025-05-17` also lists what cannot be checked here.", "count": 1, "places": []}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas: the items flagged before, and any that the surveyor adds. Done: 2 of 4 (IMO 9001502; IACS UR Z10.2 3.2.4 and 3.2.5).", "advice": "", "count": 2, "places": [{"sheet": null, "cell": "item Wasted P", "value": null, "detail": "0 of 1 reading"}, {"sheet": null, "cell": "item Worn edge P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Suspect areas with an open edge finding: a reading of the kind edge. Done: 0 of 1 (IMO 9001502; IACS UR Z10.2 3.2.4 and 3.2.5).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item Worn edge P", "value": null, "detail": "0 of 1 reading"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "Substantial corrosion, deck: 5 points over 1 m², on the plate and 4 neighbours. Done: 0 of 2 (IMO 9001502; IACS UR Z10.2 Table VIII sheet 3).", "advice": "", "count": 2, "places": [{"sheet": null, "cell": "item Wasted P", "value": null, "detail": "0 of 5 readings"}, {"sheet": null, "cell": "item Worn edge P", "value": null, "detail": "0 of 5 readings"}]}, {"severity": "note", "code": "left_to_gauge", "cause": "2 readings on each deck, bottom, tank top and wind and water plate gauged. Done: 1 of 2 (IMO 9001502; IACS UR Z10.2 7.3.3 Table 1).", "advice": "", "count": 1, "places": [{"sheet": null, "cell": "item Doubled P", "value": null, "detail": "1 of 2 readings"}]}], "changes": [], "repeat": false, "known_items": 3, "linked_items": 0, "proposed_items": 0, "new_items": 0}',NULL,NULL,NULL);
CREATE TABLE fingerprints (
	imo INTEGER NOT NULL, 
	survey_date DATE NOT NULL, 
	digest TEXT NOT NULL, 
	CONSTRAINT fk_fingerprints_surveys FOREIGN KEY(imo, survey_date) REFERENCES surveys (imo, survey_date) ON DELETE CASCADE
);
INSERT INTO "fingerprints" VALUES(9001502,'2024-05-17','67289ee066372c0d');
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
INSERT INTO "flagged_items" VALUES(9001502,'Wasted','P','2024-05-17','renew',0,12.5,13.0);
INSERT INTO "flagged_items" VALUES(9001502,'Worn edge','P','2024-05-17','renew',0,15.5,13.0);
CREATE TABLE marks (
	name TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_marks PRIMARY KEY (name)
);
INSERT INTO "marks" VALUES('alerts:','cff1c1203f676312 1');
INSERT INTO "marks" VALUES('alerts:9001019','1fe538649a96ae45 2 23caeb20566d 26033c5c24a8 b841aca1178c');
INSERT INTO "marks" VALUES('alerts:9001502','6ae551681447acfb 2 23caeb20566d 26033c5c24a8 b841aca1178c');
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
INSERT INTO "outbox" VALUES(1,1,'opened','default',1,'2026-12-25 05:10:32.998062',NULL,'[warning] Example (IMO 9001502): needs review','1 item for the surveyor to review: No limit P. No limit is known: give a renewal thickness, a corrosion addition or an allowed diminution.
Due 2024-05-17. To acknowledge: hullgauge alerts ack 1','warning',NULL,1);
INSERT INTO "outbox" VALUES(2,2,'opened','default',1,'2026-12-25 05:10:33.034992',NULL,'[critical] Sister (IMO 9001019): renewal required','Renew 1 item: Doubled S.
Due 2024-05-17. To acknowledge: hullgauge alerts ack 2','critical',NULL,1);
INSERT INTO "outbox" VALUES(3,3,'opened','default',1,'2026-12-25 05:10:33.081403',NULL,'[critical] Example (IMO 9001502): renewal required','Renew 4 items: Doubled P, Renewed P, Wasted P and 1 more.
Due 2024-05-17. To acknowledge: hullgauge alerts ack 3','critical',NULL,1);
INSERT INTO "outbox" VALUES(4,2,'closed','default',1,'2026-12-25 05:10:48.084155',NULL,'[closed] Sister (IMO 9001019): renewal required','1 item: probably renewed, with no renewal recorded.
It was: Renew 1 item: Doubled S.','critical',NULL,2);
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
INSERT INTO "parts" VALUES(9001019,'names',NULL,2,'f14105e4453bcabea2b35c56b9aaedf361dedfdeaec487d7f1322acd8b82c2ce',7676,'parquet/imo=9001019/names-all-4a14ae1806f7.parquet',NULL);
INSERT INTO "parts" VALUES(9001019,'items','2024-05-17',2,'021f150a4e20a78cb0b368e867b77b6e9830d4b1c0877f9509e6829243a1f49f',21281,'parquet/imo=9001019/items-2024-05-17-c7f641ae5665.parquet',NULL);
INSERT INTO "parts" VALUES(9001019,'readings','2024-05-17',2,'b4dd378b9d86b26c972f33eda1504bd10fd7dafd97c5d4eb22d2da4354ae573f',6599,'parquet/imo=9001019/readings-2024-05-17-854635d0b597.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'names',NULL,7,'d779d576eea3bc2779069d838459947f99bb1e692fa6dcc7d1e98b962278ff1a',7950,'parquet/imo=9001502/names-all-cbd98b1f4e9f.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2024-05-17',7,'718eb1baac6ff4a9e2840cbb9beedf893b24ff2b29c6862b86b779fc15f0733c',23288,'parquet/imo=9001502/items-2024-05-17-a7ac74777c2c.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'readings','2024-05-17',8,'1942895b087355f954307b7f8dc1280a7f0fb59e6886d07bce3b68d116e61007',6786,'parquet/imo=9001502/readings-2024-05-17-201fec3f5ecc.parquet',NULL);
INSERT INTO "parts" VALUES(9001019,'items','2025-05-17',1,'15fd84dc98be042b2bd23bd477b88924162d4a395aebbc3bdae36194fa342f32',21269,'parquet/imo=9001019/items-2025-05-17-de64f114a797.parquet',NULL);
INSERT INTO "parts" VALUES(9001019,'readings','2025-05-17',1,'3b4eb3f6739488dc47243292aa612a5249dd6fede4271b30dcdb181f7aa261db',6567,'parquet/imo=9001019/readings-2025-05-17-9ae175b8cc73.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'items','2025-05-17',2,'93b9cac29f3616ea69ec883163ca254ce1970b691ce5e9918f46ef0226f0e10c',21403,'parquet/imo=9001502/items-2025-05-17-c5468810180e.parquet',NULL);
INSERT INTO "parts" VALUES(9001502,'readings','2025-05-17',3,'a5f0bbf064cef1c0d3c052305ccef2398094083406fe0aa884768ba88e1baeef',6669,'parquet/imo=9001502/readings-2025-05-17-4450dfac0a7d.parquet',NULL);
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
	received_at DATETIME NOT NULL, 
	fields TEXT NOT NULL, 
	CONSTRAINT pk_ship_entries PRIMARY KEY (imo, file_id), 
	CONSTRAINT fk_ship_entries_files FOREIGN KEY(file_id) REFERENCES files (file_id), 
	CONSTRAINT fk_ship_entries_ships FOREIGN KEY(imo) REFERENCES ships (imo) ON DELETE CASCADE
);
INSERT INTO "ship_entries" VALUES(9001019,'b841aca1178c','2026-12-25 05:10:23.437024','{"imo": 9001019, "name": "Sister", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01"}');
INSERT INTO "ship_entries" VALUES(9001502,'b841aca1178c','2026-12-25 05:10:23.437024','{"imo": 9001502, "name": "Example", "ship_type": "bulk_carrier", "rule_set": "csr_bc_2012", "delivered": "2009-06-01"}');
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
INSERT INTO "ship_status" VALUES(9001019,'2025-05-17',2,0,0,0);
INSERT INTO "ship_status" VALUES(9001502,'2025-05-17',7,2,0,1);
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
INSERT INTO "ship_verdicts" VALUES(9001019,'2009-05-31','not_assessed','No survey is loaded.',NULL,0,0,0,0,0,0,0,0,0,'2019-06-01','2019-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2009-05-31','not_assessed','No survey is loaded.',NULL,0,0,0,0,0,0,0,0,0,'2019-06-01','2019-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001019,'2024-05-17','renew','Renew 1 item.','2024-05-17',2,1,0,0,0,0,0,0,0,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2024-05-17','renew','Renew 4 items. 1 item for the surveyor to review. 1 item not assessed.','2024-05-17',7,4,0,1,1,0,0,0,0,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001019,'2025-05-17','ok','2 items gauged, all within limits.','2025-05-17',2,0,0,0,0,0,0,0,0,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
INSERT INTO "ship_verdicts" VALUES(9001502,'2025-05-17','renew','Renew 2 items. 1 item for the surveyor to review. 1 item not assessed.','2025-05-17',7,2,0,1,1,0,0,0,0,'2029-06-01','2029-09-01',NULL,NULL,NULL,NULL);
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
INSERT INTO "ships" VALUES(9001019,'Sister','bulk_carrier','csr_bc_2012','2009-06-01',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'09b7c184d2f147ca8ea6e2bddf882f99',NULL,NULL);
INSERT INTO "ships" VALUES(9001502,'Example','bulk_carrier','csr_bc_2012','2009-06-01',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'e0386c3351ed4be49ff4a3cbb600d6f7',NULL,NULL);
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
INSERT INTO "surveys" VALUES(9001019,'2024-05-17',NULL,NULL,NULL,2,0,2,'csr_bc_2012/2');
INSERT INTO "surveys" VALUES(9001502,'2024-05-17',NULL,NULL,NULL,8,0,7,'csr_bc_2012/2');
INSERT INTO "surveys" VALUES(9001019,'2025-05-17',NULL,NULL,NULL,1,0,1,'csr_bc_2012/2');
INSERT INTO "surveys" VALUES(9001502,'2025-05-17',NULL,NULL,NULL,3,0,2,'csr_bc_2012/2');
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
INSERT INTO "zone_results" VALUES(9001019,'2024-05-17','deck',2,2.4,14.545454545,24.848484848,'renew',1,0,0);
INSERT INTO "zone_results" VALUES(9001502,'2024-05-17','deck',7,2.471428571,14.978354979,27.272727273,'renew',4,0,1);
INSERT INTO "zone_results" VALUES(9001019,'2025-05-17','deck',1,0.2,1.212121212,1.212121212,'ok',0,0,0);
INSERT INTO "zone_results" VALUES(9001502,'2025-05-17','deck',2,0.075,0.454545454,0.606060606,'ok',0,0,0);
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
