package settings

// Card is the reader and the keys.
type Card struct {
	Reader     string      `setting:"reader"`
	Keys       []string    `setting:"keys"`
	KeyFiles   []Path      `setting:"key_files"`
	SectorKeys []SectorKey `setting:"sector_keys"`
	KeySets    []KeySet    `setting:"key_sets"`
	StoreKeys  bool        `setting:"store_keys"`
}

// SectorKey gives one sector's keys.
type SectorKey struct {
	Sector int    `setting:"sector"`
	A      string `setting:"a"`
	B      string `setting:"b"`
}

// KeySet is the keys of one key version.
type KeySet struct {
	Version    string      `setting:"version"`
	SectorKeys []SectorKey `setting:"sector_keys"`
}

// Zibo is what a Zibo terminal knows and a card does not.
type Zibo struct {
	Fare      string `setting:"fare"`
	Blacklist Path   `setting:"blacklist"`
}

// Catalan is what the unpublished parts of the Catalan data structure say.
type Catalan struct {
	BaseYear  int  `setting:"base_year"`
	Blacklist Path `setting:"blacklist"`
}
