// Package checkdigit works out the check digits of Brazilian identifiers. Each
// function takes the characters before the check digits.
package checkdigit

// Key gives the last digit of an access key.
func Key(body string) string { return modulo11(body, 9) }

// CNPJ gives the two last digits of a company's number, which may hold letters.
func CNPJ(body string) string { return twice(body, 9) }

// CPF gives the two last digits of a person's number.
func CPF(body string) string { return twice(body, 11) }

func twice(body string, highestWeight int) string {
	first := modulo11(body, highestWeight)
	return first + modulo11(body+first, highestWeight)
}

// modulo11 weighs from the right by 2, 3 and so on, starting again after the
// highest weight. A character counts as its code less 48, so that A is 17.
func modulo11(body string, highestWeight int) string {
	sum := 0
	for place := range len(body) {
		sum += (int(body[len(body)-1-place]) - '0') * (2 + place%(highestWeight-1))
	}
	if sum%11 < 2 {
		return "0"
	}
	return digit(11 - sum%11)
}

// Municipality gives the seventh digit of an IBGE code.
func Municipality(body string) string {
	sum := 0
	for place := range len(body) {
		product := int(body[place]-'0') * (1 + place%2)
		sum += product/10 + product%10
	}
	return digit((10 - sum%10) % 10)
}

func digit(value int) string { return string(rune('0' + value)) }
