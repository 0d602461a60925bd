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
	BaseYear  int               `setting:"base_year"`
	Blacklist Path              `setting:"blacklist"`
	Fields    []CatalanField    `setting:"fields"`
	Titles    []CatalanTitle    `setting:"titles"`
	Matrix    []CatalanCardType `setting:"matrix"`
}

// CatalanField places a field that the specification leaves out.
type CatalanField struct {
	Name   string `setting:"name"`
	Sector int    `setting:"sector"`
	Block  int    `setting:"block"`
	Bits   string `setting:"bits"`
	Offset int    `setting:"offset"`
	Secret bool   `setting:"secret"`
}

// CatalanTitle is a row of the title table.
type CatalanTitle struct {
	Code         int    `setting:"code"`
	Name         string `setting:"name"`
	Zones        int    `setting:"zones"`
	Price        string `setting:"price"`
	Trips        int    `setting:"trips"`
	MostTrips    int    `setting:"most_trips"`
	Days         int    `setting:"days"`
	FromLoad     bool   `setting:"from_load"`
	Extendable   bool   `setting:"extendable"`
	Owner        int    `setting:"owner"`
	Tariff       int    `setting:"tariff"`
	TripLimit    int    `setting:"trip_limit"`
	PeriodLimit  int    `setting:"period_limit"`
	TimeLimit    int    `setting:"time_limit"`
	HourLimit    int    `setting:"hour_limit"`
	Travellers   int    `setting:"travellers"`
	Transfers    int    `setting:"transfers"`
	TransferTime int    `setting:"transfer_time"`
}

// CatalanCardType is a row of the card-title matrix.
type CatalanCardType struct {
	CardType int   `setting:"card_type"`
	Titles   []int `setting:"titles"`
}
