package zibo

import (
	"slices"
	"sync"

	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/layout"
	"farescope/decoders/mifare"
)

// Blocks, numbered across the card. A backup follows its main block.
const (
	directoryBlock = 1
	issueBlock     = 4
	datesBlock     = 5
	firstLoadBlock = 6
	totalBlock     = 8
	purseBlock     = 9
	publicBlock    = 24
	tripTotalBlock = 40
	tripsBlock     = 41
	controlBlock   = 44
	settingBlock   = 45
	documentBlock  = 48
	contactBlock   = 49
	pinBlock       = 50
	driverBlock    = 60
)

// Load records and swipes each fill three sectors.
const issueSector, firstLoadSector, firstSwipeSector = 1, 3, 7

func isRecord(block, firstSector int) bool {
	sector := mifare.SectorOf(block)
	return sector >= firstSector && sector < firstSector+3 && !mifare.IsTrailer(block)
}

// The card types that the checks or the tables tell apart.
const (
	student, free, staff                    = 0x02, 0x04, 0x06
	setup, collection, checkpoint, testCard = 0x10, 0x11, 0x12, 0x13
	topUp, download, fuel                   = 0x14, 0x15, 0x17
	unknownKind                             = -1
)

const (
	stateEnabled = 0x01
	lockedFlag   = 0x04
	publicMarker = "18E718E7"
	driverMarker = "09F609F6"
)

var kinds = []meaning{
	{0x01, "ordinary"}, {student, "student"}, {0x03, "senior"}, {free, "free"}, {0x05, "souvenir"}, {staff, "staff"},
	{setup, "route and fare setup"}, {collection, "data collection"}, {checkpoint, "checkpoint"}, {testCard, "vehicle test"},
	{topUp, "top-up operator"}, {download, "program download"}, {0x16, "taxi collection"}, {fuel, "fuel"}, {0x18, "inspector"},
}

func isManagement(kind int64) bool { return kind >= setup && kind <= 0x18 }

var transactionTypes = []meaning{
	{0x00, "none"}, {0x06, "purse"}, {0x07, "free ride"}, {0x08, "trip count"}, {0x11, "blacklisted card found"},
	{0x12, "driver on"}, {0x13, "driver off"}, {0x14, "vehicle test"}, {0x15, "checkpoint"}, {0x16, "setup"},
	{0x17, "inspector"}, {0x18, "bus identity"},
}

// table is a block's layout, and the place where it applies.
type table struct {
	layout.Layout
	applies func(block int, kind int64) bool
	gist    string // the block in a few words; {key} stands for a field's text
	marker  string // what the field "marker" must hold, if there is one
}

func field(key, label, term string, length int, codec layout.Codec) layout.Field {
	return layout.Field{Key: key, Label: label, Term: term, Size: layout.Bytes(length), Codec: codec}
}

func spare(key string, length int) layout.Field { return field(key, "Spare", "", length, digits) }

func secret(f layout.Field) layout.Field {
	f.Secret = true
	return f
}

func personal(f layout.Field) layout.Field {
	f.Secret, f.Personal = true, true
	return f
}

func inferred(f layout.Field) layout.Field {
	f.Inferred = true
	return f
}

func flagBit(key, label, term string) layout.Field {
	return layout.Field{Key: key, Label: label, Term: term, Size: layout.Bits(1), Codec: layout.Flag{}, Inferred: true}
}

// newTable fills the end of the block with spare bytes.
func newTable(key, label, gist string, applies func(int, int64) bool, fields ...layout.Field) table {
	t := table{Layout: layout.Layout{Key: key, Label: label, Fields: fields}, applies: applies, gist: gist}
	if rest := mifare.BlockSize - int(t.Size()/8); rest > 0 {
		t.Fields = append(t.Fields, spare("spare_end", rest))
	}
	return t
}

func (t table) marked(marker string) table {
	t.marker = marker
	return t
}

func at(blocks ...int) func(int, int64) bool {
	return func(block int, _ int64) bool { return slices.Contains(blocks, block) }
}

func on(wanted int64, blocks ...int) func(int, int64) bool {
	return func(block int, kind int64) bool { return kind == wanted && slices.Contains(blocks, block) }
}

// tableFor gives the first table that applies.
func tableFor(block int, kind int64) (table, bool) {
	for _, t := range tables() {
		if t.applies(block, kind) {
			return t, true
		}
	}
	return table{}, false
}

var tables = sync.OnceValue(func() []table {
	return slices.Concat(issueTables(), moneyTables(), publicTables(), staffTables(), controlTables(), personalTables())
})

func issueTables() []table {
	issued, expires := field("issued", "Issue date", "发行日期", 4, date), field("expires", "Expiry date", "有效日期", 4, date)
	pos := field("first_load_pos", "First load's POS", "首次加款POS号", 4, digits)
	return []table{
		newTable("directory", "directory", "", at(directoryBlock), field("directory", "A byte for each sector", "应用标示目录", 16, digits)),
		newTable("issue", "issue data", "no. {serial}, {type}, {state}", at(issueBlock),
			field("city", "City", "城市代码", 2, digits),
			field("key_system", "Key system", "应用类型", 1, coded(unlisted, meaning{0, "ministry"}, meaning{1, "local"})),
			field("industry", "Industry", "行业代码", 1, coded(unlisted, meaning{1, "bus"})),
			field("serial", "Serial number", "发行流水号", 4, digits),
			field("authentication_code", "Authentication code", "卡认证码", 4, digits),
			field("state", "State", "启用标志", 1, coded(unlisted, meaning{0, "not issued"}, meaning{stateEnabled, "enabled"}, meaning{3, "returned"})),
			field("type", "Card type", "卡类型", 1, coded("unknown type", kinds...)),
			field("deposit", "Deposit", "押金", 2, money)),
		newTable("staff_dates", "dates and role", "expires {expires}", on(staff, datesBlock),
			issued, expires, inferred(field("role", "Role", "驾驶员标志位", 1, staffRole)), spare("spare", 3), pos),
		newTable("dates", "dates", "expires {expires}", at(datesBlock), issued, expires, spare("spare", 4), pos),
		newTable("first_load", "first load", "first load {amount}", at(firstLoadBlock),
			field("time", "Time", "加款时间", 4, shortHour),
			field("balance_before", "Balance before", "原额", 3, money),
			field("amount", "Amount", "首次加款值", 3, money),
			field("balance_after", "Balance after", "余额", 3, money),
			field("operator", "Operator", "操作员号", 3, digits)),
	}
}

func moneyTables() []table {
	return []table{
		newTable("total_loaded", "total loaded", "", at(totalBlock),
			field("total_loaded", "Total loaded", "累计加款值", 4, money)),
		newTable("purse", "purse", "", at(purseBlock, purseBlock+1), inspection.ValueTable("Balance", yuan).Fields...),
		newTable("load", "load record", "{amount} on {time}", func(block int, _ int64) bool { return isRecord(block, firstLoadSector) },
			field("time", "Time", "交易时间", 5, shortTime),
			field("balance_before", "Balance before", "卡原余额", 3, money),
			field("amount", "Amount", "交易金额", 3, loadAmount),
			field("pos", "POS", "加款POS机号", 2, digits),
			field("operator", "Operator", "操作员号", 3, digits)),
	}
}

func publicTables() []table {
	lastType := field("last_type", "Last transaction", "交易类型", 1, coded(unlisted, transactionTypes...))
	lock := field("blacklist", "Blacklist flag", "黑名单标志", 1, coded("not locked", meaning{lockedFlag, "locked"}))
	marker := field("marker", "Marker", "", 4, digits)
	isPublic := at(publicBlock, publicBlock+1)
	return []table{
		newTable("management_public", "public information", "swipes {swipe_count}, {blacklist}",
			func(block int, kind int64) bool { return isManagement(kind) && isPublic(block, kind) },
			spare("spare_0", 2), field("swipe_count", "Swipes", "刷卡次数", 2, number), lastType, spare("spare_5", 2), lock,
			spare("spare_8", 1), field("swipe_pointer", "Swipe pointer", "刷卡记录指针", 1, digits), spare("spare_10", 2), marker,
		).marked(publicMarker),
		newTable("public", "public information", "rides {ride_count}, loads {load_count}, {blacklist}", isPublic,
			field("load_count", "Loads", "钱包圈存交易次数", 2, number),
			field("ride_count", "Rides", "钱包消费交易次数", 2, number),
			lastType,
			field("last_amount", "Last amount", "交易金额", 2, money),
			lock,
			inferred(field("load_pointer", "Load pointer", "圈存记录指针", 1, loadPointer)),
			field("ride_pointer", "Ride pointer", "消费记录指针", 1, digits),
			field("section_flag", "Section flag", "区间标志位", 1, digits),
			spare("spare", 1), marker,
		).marked(publicMarker),
		newTable("swipe", "swipe record", "{time}", func(block int, kind int64) bool {
			return (isManagement(kind) || kind == staff) && isRecord(block, firstSwipeSector)
		},
			field("time", "Time", "刷卡日期、时间", 7, secondTime),
			field("terminal", "Terminal, last digits", "终端机编号", 4, digits),
			field("route", "Route", "线路号", 2, digits),
			field("bus", "Bus", "车号", 3, digits)),
	}
}

func staffTables() []table {
	marker := field("marker", "Marker", "", 4, digits)
	return []table{
		newTable("trips_loaded", "trips loaded", "{trips_loaded} trips loaded in all", on(staff, tripTotalBlock),
			field("trips_loaded", "Trips loaded", "累计充值次数", 4, number)),
		newTable("trips", "trip count", "", on(staff, tripsBlock, tripsBlock+1), inspection.ValueTable("Trips", nil).Fields...),
		newTable("driver", "driver", "driver {driver} of company {company}", on(staff, controlBlock),
			field("company", "Company", "所属公交公司编号", 2, digits), field("driver", "Driver number", "驾驶员编号", 4, digits)),
		newTable("duty", "route and bus", "route {route}, bus {bus}", on(staff, settingBlock, settingBlock+1),
			field("company", "Company", "公司", 1, number), field("route", "Route", "线路", 1, number),
			field("bus", "Bus", "车号", 3, digits), spare("spare", 7), marker,
		).marked(driverMarker),
		newTable("driver_spare", "driver's spare", "", on(staff, driverBlock, driverBlock+1),
			field("data", "Not specified", "", 12, digits), marker,
		).marked(driverMarker),
	}
}

func controlTables() []table {
	holder := func(term string) layout.Field { return field("holder_number", "Holder's number", term, 3, digits) }
	fare := func(kind, term string) layout.Field { return field("fare_"+kind, "Fare, "+kind, term, 2, money) }
	results := coded(unlisted, meaning{0x10, "first service passed"}, meaning{0x11, "first service failed"},
		meaning{0x20, "second service passed"}, meaning{0x21, "second service failed"},
		meaning{0x30, "exhaust test passed"}, meaning{0x31, "exhaust test failed"})
	return []table{
		newTable("setup", "route setup", "company {company}, route {route}", on(setup, controlBlock),
			holder("设置员"), field("company", "Company", "所属公司", 1, number), field("route", "Route", "线路号", 1, number),
			field("kinds", "Consumer kinds", "消费卡种类数", 1, number)),
		newTable("fares", "fares", "ordinary fare {fare_ordinary}", on(setup, settingBlock, settingBlock+1),
			field("kinds", "Consumer kinds", "消费卡种类数", 1, number),
			fare("ordinary", "普通消费卡票价"), fare("student", "学生卡票价"), fare("senior", "老年卡票价"),
			fare("free", "免费卡票价"), fare("souvenir", "纪念卡票价"), fare("staff", "员工卡票价"), spare("spare", 2),
			flagBit("charge_staff", "Charge staff cards", "员工卡是否扣款"),
			flagBit("charge_free", "Charge free cards", "免费卡是否扣款"),
			flagBit("charge_senior", "Charge senior cards", "老年卡是否扣款"),
			layout.Field{Key: "prompt", Label: "Voice prompt", Term: "语音提示", Size: layout.Bits(1),
				Codec: coded(unlisted, meaning{0, "insert coins"}, meaning{1, "buy a ticket"})},
			layout.Field{Key: "spare_flags", Label: "Spare", Size: layout.Bits(4), Codec: layout.Number{}}),
		newTable("collection", "collector", "holder {holder_number}", on(collection, controlBlock), holder("采集员编号")),
		newTable("checkpoint", "checkpoint", "route {route}, stop {stop}", on(checkpoint, controlBlock),
			holder("签点员编号"), field("route", "Route", "线路号", 2, digits), field("stop", "Stop", "线路内站点号", 2, digits)),
		newTable("vehicle_test", "vehicle test", "{result}", on(testCard, controlBlock),
			holder("检测员编号"), field("result", "Result", "检测标志", 1, results)),
		newTable("top_up", "top-up operator", "holder {holder_number}", on(topUp, controlBlock),
			holder("充值员编号"), secret(field("password", "Password", "密码", 4, digits))),
		newTable("download", "program download", "holder {holder_number}", on(download, controlBlock), holder("程序下载员编号")),
		newTable("fuel", "fuel", "grade {grade} at {price}", on(fuel, controlBlock),
			holder("加油机设置员编号"), inferred(field("price", "Fuel price", "油价", 2, money)),
			field("grade", "Grade", "油号", 2, number), field("quantity", "Quantity", "油量", 2, number)),
	}
}

func personalTables() []table {
	return []table{
		newTable("document", "identity document", "", at(documentBlock),
			field("id_type", "Document type", "证件类型", 1, digits), personal(field("id_number", "Document number", "证件号码", 15, digits))),
		newTable("contact", "holder", "", at(contactBlock),
			personal(field("phone", "Telephone", "电话号码", 6, digits)), personal(inferred(field("name", "Name", "姓名", 10, gbk{})))),
		newTable("pin", "PIN and staff number", "", at(pinBlock),
			secret(field("pin", "PIN", "个人密码", 6, digits)), personal(field("staff_number", "Staff number", "员工号码", 3, digits))),
	}
}
