# Every setting of the first release. Later releases must load this file as it is.
display:
  theme: auto
  color: auto
  ascii: false
  mouse: true
card:
  reader: ""
  keys: [A0A1A2A3A4A5]
  key_files: [depot.keys]
  sector_keys:
    - {sector: 2, a: 112233445566, b: 665544332211}
  key_sets:
    - {version: "2", sector_keys: [{sector: 2, a: 0A1B2C3D4E5F, b: F5E4D3C2B1A0}]}
  store_keys: false
zibo:
  fare: 1.80
  blacklist: blacklist.csv
catalan:
  base_year: 2020
  blacklist: llista-negra.csv
  fields:
    - {name: card_type, sector: 3, block: 0, bits: 1-8}
    - {name: activated, sector: 3, block: 0, bits: 9}
    - {name: base_year, sector: 3, block: 0, bits: 17-24, offset: 2000}
    - {name: expiry_year, sector: 3, block: 0, bits: 25-28}
    - {name: expiry_month, sector: 3, block: 0, bits: 29-32}
    - {name: expiry_day, sector: 3, block: 0, bits: 33-37}
    - {name: PIN, sector: 3, block: 1, bits: 33-48, secret: true}
  titles:
    - {code: 101, name: Ten trips, zones: 1, price: 11.35, trips: 10, most_trips: 30}
    - {code: 102, name: Month, zones: 1, price: 40.00, days: 30, from_load: true, extendable: true,
       owner: 1, tariff: 0, travellers: 1, transfers: 3, transfer_time: 75,
       trip_limit: 0, period_limit: 0, time_limit: 30, hour_limit: 0}
  matrix:
    - {card_type: 1, titles: [101, 102]}
rio:
  lines: linhas.csv
  sections: secoes.csv
  error_codes: erros.csv
iac:
  host: ""
  port: 26482
  reply_port: 2552
  bind: ""
  timeout: 500ms
  retries: 2
  read_only: false
  controllers:
    - {name: north-gate, host: 192.0.2.10, port: 26482, reply_port: 2552, read_only: true}
bpe:
  municipalities: municipios.csv
sessions:
  record: true
  dir: ""
  personal_data: false
