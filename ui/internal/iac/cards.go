package iac

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"farescope/decoders/iac500"
	"farescope/decoders/textfile"
	"farescope/ui/internal/input"
	"farescope/ui/internal/render"
)

// CardsFile is a table of cards to load.
var CardsFile = input.Kind{Name: "a list of cards", Limit: 16 << 20}

const mostRows = 100_000

// listedCard is a row of the list, as the data of 08.
type listedCard struct {
	line   int
	record []byte
}

func (c listedCard) number() string { return shortCard(fmt.Sprintf("%X", c.record[:cardSize])) }

// ParseCards reads a table of cards into commands that a controller will take:
// sorted, without repeats, and 2 to 100 at a time.
func ParseCards(name string, content []byte) (Batch, error) {
	rows, err := textfile.Table(content)
	if err != nil {
		return Batch{}, fmt.Errorf("%s: %w", name, err)
	}
	if len(rows) > mostRows {
		return Batch{}, fmt.Errorf("%s has more than %d rows, and a controller counts at most 65535 cards in a list; check that it is the right file", name, mostRows)
	}
	var batch Batch
	header, rows := findHeader(rows)
	keys, err := batch.readHeader(header, rows)
	if err != nil {
		return batch, fmt.Errorf("%s: %w", name, err)
	}
	var cards []listedCard
	var faults []error
	for _, row := range rows {
		if slices.Equal(row.Cells, header) { // where two files were joined
			continue
		}
		if record, err := recordOf(keys, row.Cells); err != nil {
			faults = append(faults, fmt.Errorf("%s, line %d: %w", name, row.Line, err))
		} else {
			cards = append(cards, listedCard{row.Line, record})
		}
	}
	if len(faults) > 0 {
		return batch, firstFew(faults)
	}
	if cards, err = batch.sortCards(cards); err != nil {
		return batch, fmt.Errorf("%s: %w", name, err)
	}
	return batch, batch.split(cards)
}

// fold writes a heading or a word without case, accents or punctuation.
func fold(text string) string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
	return strings.Join(strings.FieldsFunc(plain, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "_")
}

// keyOf is the field that a heading names, by its key or the manual's word, or "".
func keyOf(heading string) string {
	key := fold(heading)
	key = cmp.Or(map[string]string{
		"cards": "card", "card_number": "card", "card_no": "card", "card_id": "card", "cartao": "card", "cartoes": "card",
		"numero_do_cartao": "card", "codigo_do_cartao": "card", "turno": "shift", "sabado": "saturday", "domingo": "sunday",
		"feriado": "holiday", "fora_turno": "outside_shift", "inter_travamento": "interlock", "bloqueio_saida": "block_exit",
		"bloqueio_entrada": "block_entry", "visitante": "visitor", "mestre": "master", "bloqueado": "blocked", "bloqueio_geral": "blocked",
	}[key], key)
	if slices.ContainsFunc(addCard.Message().Fields(nil), func(field iac500.Field) bool { return field.Key == key }) {
		return key
	}
	return ""
}

// findHeader passes over title rows, up to the header or the first number.
func findHeader(rows []textfile.Row) (header []string, data []textfile.Row) {
	for i, row := range rows {
		if slices.ContainsFunc(row.Cells, func(cell string) bool { return keyOf(cell) == "card" }) {
			return row.Cells, rows[i+1:]
		}
		if first := row.Cells[0]; first != "" && !strings.ContainsFunc(first, unicode.IsLetter) {
			break
		}
	}
	if len(rows) > 0 && !strings.ContainsFunc(rows[0].Cells[0], unicode.IsDigit) {
		return nil, rows[1:]
	}
	return nil, rows
}

// readHeader gives each column's field, or "" for one to pass over.
func (b *Batch) readHeader(header []string, rows []textfile.Row) ([]string, error) {
	if header == nil {
		if slices.ContainsFunc(rows, func(row textfile.Row) bool { return len(row.Cells) > 1 }) {
			return nil, errors.New(`no column is headed "card"; add a row that names the columns, as "farescope iac commands add-card" names the fields`)
		}
		return []string{"card"}, nil
	}
	var keys []string
	for column, heading := range header {
		key := keyOf(heading)
		switch {
		case key != "" && slices.Contains(keys, key):
			return nil, fmt.Errorf("two columns give %s; remove one", key)
		case key == "" && holdsFlags(rows, column):
			// Passing over a misspelt "blocked" would admit the cards.
			return nil, fmt.Errorf(`column %q holds yes and no but is not a card's flag; remove it, or name it as "farescope iac commands add-card" does`, heading)
		case key == "" && heading != "":
			b.Remarks = append(b.Remarks, fmt.Sprintf("Column %q is not a card's field, and is passed over.", heading))
		}
		keys = append(keys, key)
	}
	return keys, nil
}

func holdsFlags(rows []textfile.Row, column int) (found bool) {
	for _, row := range rows {
		if column < len(row.Cells) && row.Cells[column] != "" {
			if found = flagOf(row.Cells[column]) != ""; !found {
				return false
			}
		}
	}
	return found
}

func flagOf(cell string) string {
	switch fold(cell) {
	case "yes", "y", "true", "1", "1_0", "x", "sim", "s", "verdadeiro":
		return "yes"
	case "no", "n", "false", "0", "0_0", "nao", "falso":
		return "no"
	default:
		return ""
	}
}

func recordOf(keys, cells []string) ([]byte, error) {
	if len(cells) > len(keys) {
		return nil, errors.New("the row has more cells than the header; name every column, or remove the extra cells")
	}
	values := iac500.Values{}
	for column, cell := range cells {
		switch key := keys[column]; {
		case key == "" || cell == "":
		case key != "card" && key != "shift":
			values[key] = cmp.Or(flagOf(cell), cell)
		case strings.Contains(strings.ToUpper(cell), "E+"):
			return nil, fmt.Errorf("the spreadsheet has rounded the number to %s; format the column as text, enter the numbers again and save it", cell)
		default:
			values[key] = wholeNumber(cell)
		}
	}
	frame, err := addCard.Message().Encode(values)
	if err != nil {
		return nil, fmt.Errorf("%w; mend the cell, or remove the row", err)
	}
	return frame.Data(), nil
}

// wholeNumber drops the decimals that a spreadsheet adds. Three zeros stay, and
// are refused, since they may be thousands.
func wholeNumber(cell string) string {
	for _, decimals := range []string{".0", ",0", ".00", ",00"} {
		if whole, found := strings.CutSuffix(cell, decimals); found {
			return whole
		}
	}
	return cell
}

func (b *Batch) sortCards(cards []listedCard) ([]listedCard, error) {
	byNumber := func(a, b listedCard) int { return bytes.Compare(a.record[:cardSize], b.record[:cardSize]) }
	slices.SortStableFunc(cards, byNumber)
	for i := 1; i < len(cards); i++ {
		if first, second := cards[i-1], cards[i]; byNumber(first, second) == 0 && !bytes.Equal(first.record, second.record) {
			return nil, fmt.Errorf("lines %d and %d give card %s different flags or shifts; keep one", first.line, second.line, first.number())
		}
	}
	listed := len(cards)
	if cards = slices.CompactFunc(cards, func(a, b listedCard) bool { return byNumber(a, b) == 0 }); len(cards) < listed {
		b.Remarks = append(b.Remarks, fmt.Sprintf("Passed over: %s of a card already listed.", render.Count(listed-len(cards), "repeat")))
	}
	if len(cards) == 0 {
		return nil, errors.New("there is no card in it; give a number on each row")
	}
	return cards, nil
}

// split never leaves one card for the last batch. A list of one goes as 08.
func (b *Batch) split(cards []listedCard) error {
	const most = 100
	command := addCards
	if len(cards) == 1 {
		command = addCard
	}
	for len(cards) > 0 {
		size := min(len(cards), most)
		if len(cards) == most+1 {
			size--
		}
		var step Step
		var data []byte
		for _, card := range cards[:size] {
			step.Cards, data = append(step.Cards, card.number()), append(data, card.record...)
		}
		var err error
		if step.Order.Frame, err = command.Message().Frame(data); err != nil {
			return err
		}
		b.Steps, cards = append(b.Steps, step), cards[size:]
	}
	return nil
}
