-- The tables with BLOBs may be large, and stay where they are.
ALTER TABLE blocks ADD COLUMN posted BIGINT DEFAULT 0;
ALTER TABLE blocks ADD COLUMN assumed_qse VARCHAR DEFAULT '';
ALTER TABLE blocks ADD COLUMN keys VARCHAR DEFAULT 'qse,resource,point,sink,market,site,bus';
ALTER TABLE blocks ADD PRIMARY KEY (id);
ALTER TABLE statements ADD PRIMARY KEY (id);

INSERT INTO imports BY NAME SELECT *, id AS place FROM format_1_imports;
