package zibo

import (
	"strings"
	"testing"

	"farescope/decoders/internal/inspection"
	"farescope/decoders/internal/layout"
)

func TestRecordLayoutsFillARecord(t *testing.T) {
	tables := recordTables()
	for _, table := range []layout.Layout{tables.consumer, tables.management, tables.blacklist, tables.identity} {
		if table.Size() != layout.Bytes(RecordSize) {
			t.Errorf("%s has %d bits", table.Key, table.Size())
		}
	}
}

func TestBuildRecordFollowsChapter4(t *testing.T) {
	record, err := buildRecord(0x01, typePurse, map[string]string{
		"sequence": "1201", "city": "2550", "industry": "0001", "serial": "20010001",
		"balance": "2680", "amount": "180", "date": "2024-03-18", "time": "08:15:59", "counter": "24",
	})
	want := strings.ReplaceAll("01 06 0004B1 2550 0001 20010001 000A78 0000B4 20240318 081559 0018 00000000", " ", "")
	if got := inspection.Hex(record); err != nil || got != want {
		t.Errorf("%s, %v", got, err)
	}
	if _, err := buildRecord(0x01, typeBlacklisted, map[string]string{"amount": "1"}); err == nil {
		t.Error("a blacklist record took an amount")
	}
}
