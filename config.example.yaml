# Every setting of farescope. Values in force are the defaults; a commented
# setting is an example, switched on by removing its #.
#
# Copy this file to config.yaml in your configuration folder, or name it with
# --config or FARESCOPE_CONFIG:
# - Linux: ~/.config/farescope/
# - macOS: ~/Library/Application Support/farescope/
# - Windows: %AppData%\farescope\
#
# A flag beats a variable (FARESCOPE_IAC_HOST for iac.host), which beats this
# file. A relative path starts from this file's folder. Put Windows paths in
# single quotes.

display:
  # auto, dark or light. auto reads COLORFGBG, and is dark without it.
  theme: auto
  # auto, always or never. auto colours terminals only, and honours NO_COLOR.
  color: auto
  # Draw with ASCII only, for serial consoles and old fonts.
  ascii: false
  # Turn this off to select text with the mouse as in any other program.
  mouse: true

card:
  # A reader's name, or part of it. Empty takes the reader that holds a card.
  reader: ""
  # Keys to try on every sector. Keep this file private if it holds any.
  #keys: [A0A1A2A3A4A5]
  # Files of keys.
  #key_files: [depot.keys]
  # Keys known to belong to one sector; they are tried first.
  #sector_keys:
  #  - {sector: 2, a: 112233445566, b: 665544332211}
  # Sets of sector keys by key version, for cards of several issues. All are tried.
  #key_sets:
  #  - {version: "2", sector_keys: [{sector: 2, a: 0A1B2C3D4E5F, b: F5E4D3C2B1A0}]}
  # Let a reader that has only permanent key memory store keys while it reads.
  store_keys: false

zibo:
  # The fare in yuan that a balance must cover. Without it that check is skipped.
  #fare: 1.80
  # A file of blacklisted serial numbers.
  #blacklist: blacklist.csv

catalan:
  # The year that the card's dates count from. Without it they read "base + n".
  #base_year: 2020
  # A file of blacklisted card numbers.
  #blacklist: llista-negra.csv
  # Fields from the full data structure; these positions are invented. The first six
  # names turn checks on. offset is added to the value; secret masks it like a PIN.
  #fields:
  #  - {name: card_type, sector: 3, block: 0, bits: 1-8}
  #  - {name: activated, sector: 3, block: 0, bits: 9}
  #  - {name: base_year, sector: 3, block: 0, bits: 17-24, offset: 2000}
  #  - {name: expiry_year, sector: 3, block: 0, bits: 25-28}
  #  - {name: expiry_month, sector: 3, block: 0, bits: 29-32}
  #  - {name: expiry_day, sector: 3, block: 0, bits: 33-37}
  #  - {name: PIN, sector: 3, block: 1, bits: 33-48, secret: true}
  # The title table. A code and a name are enough to name a title; a dry run needs
  # trips or days. Days run from the first validation, unless from_load is set.
  #titles:
  #  - {code: 101, name: Ten trips, zones: 1, price: 11.35, trips: 10, most_trips: 30}
  #  - {code: 102, name: Month, zones: 1, price: 40.00, days: 30, from_load: true, extendable: true,
  #     owner: 1, tariff: 0, travellers: 1, transfers: 3, transfer_time: 75,
  #     trip_limit: 0, period_limit: 0, time_limit: 30, hour_limit: 0}
  # The titles that each type of card may carry.
  #matrix:
  #  - {card_type: 1, titles: [101, 102]}

rio:
  # CSV tables of code and name, which differ by bus company.
  #lines: linhas.csv
  #sections: secoes.csv
  #error_codes: erros.csv

iac:
  # The controller's IP address, or its name below. There is no default: nothing is sent without one.
  host: ""
  # The controller's command port, and the port on this computer that it replies to.
  port: 26482
  reply_port: 2552
  # The local address to listen on. Empty means all of them.
  bind: ""
  # How long to wait for a reply, and how often to resend a command that is safe to repeat.
  timeout: 500ms
  retries: 2
  # Refuse every command but those of class R, which only read.
  read_only: false
  # Names to give in place of an address. Only name and host are needed; read_only
  # here protects one controller, by whichever name or address it is reached.
  #controllers:
  #  - {name: north-gate, host: 192.0.2.10, port: 26482, reply_port: 2552, read_only: true}

bpe:
  # A CSV table that has a column of IBGE municipality codes, for rule 433.
  #municipalities: municipios.csv

sessions:
  # Record what is read, sent and received in a journal.
  record: true
  # The folder of journals. Empty means "sessions" in the configuration folder.
  dir: ""
  # Keep holders' personal data in journals. Keys, PINs and templates never are.
  personal_data: false
