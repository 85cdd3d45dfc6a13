package instrument

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// unknown stands for a cell that has no value: empty, over range, or a simulator's x.
var unknown = math.NaN()

// powers holds those of ten that a float64 has exactly.
var powers = func() (p [23]float64) {
	for i := range p {
		p[i] = math.Pow10(i)
	}
	return p
}()

// number is a value, and the significant digits that it was written with.
type number struct {
	value  float64
	digits int
}

// known reports whether it has a value. SCPI writes 9.9e37 for one that is over range.
func (n number) known() bool { return math.Abs(n.value) < 1e30 }

// plainNumber reads the usual kind of number quickly, to within the last bit.
func plainNumber(text []byte, mark byte) (n number, ok bool) {
	const mostDigits = 18
	var whole uint64
	i, exponent, seen, pointed := 0, 0, false, false
	negative := len(text) > 0 && text[0] == '-'
	if negative || len(text) > 0 && text[0] == '+' {
		i++
	}
	for ; i < len(text); i++ {
		if digit := text[i] - '0'; digit <= 9 {
			if whole, seen = 10*whole+uint64(digit), true; whole != 0 {
				n.digits++
			}
			if pointed {
				exponent--
			}
		} else if text[i] == mark && !pointed {
			pointed = true
		} else {
			break
		}
	}
	if i < len(text) {
		power, ok := plainExponent(text[i:])
		exponent, seen = exponent+power, seen && ok
	}
	switch n.value = float64(whole); {
	case !seen || n.digits > mostDigits || max(exponent, -exponent) >= 2*len(powers)-1:
		return n, false
	case exponent < 0:
		n.value = n.value / powers[min(-exponent, len(powers)-1)] / powers[max(-exponent-len(powers)+1, 0)]
	default:
		n.value *= math.Pow10(exponent)
	}
	if negative {
		n.value = -n.value
	}
	return n, true
}

func plainExponent(text []byte) (power int, ok bool) {
	if text[0]|0x20 != 'e' || len(text) < 2 || len(text) > 5 {
		return 0, false
	}
	digits, sign := text[1:], 1
	if digits[0] == '-' || digits[0] == '+' {
		digits, sign = digits[1:], int(',')-int(digits[0]) // which lies between the two signs
	}
	for _, c := range digits {
		if c-'0' > 9 {
			return 0, false
		}
		power = 10*power + int(c-'0')
	}
	return sign * power, len(digits) > 0
}

var (
	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", "", "\u202f", "", " ", "", "'", "", "’", "", "_", "")
	noValue    = regexp.MustCompile(`^(?i:[-+]?(?:|x+|z+|nan|inf|infinity|∞|\x88|\?|#?n/?a|null))$`)
	withUnit   = regexp.MustCompile(`^([-+]?[\d.]+(?:[eE][-+]?\d+)?)(?:([pnuµμmkKMG]?)(?:[sV]|Hz)?)$`)
	prefixes   = map[string]float64{
		"": 1, "f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3,
		"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9,
	}
)

// parseNumber reads a cell, as an instrument or a spreadsheet may have written it.
func parseNumber(cell []byte, mark byte) (n number, ok bool) {
	if n, ok = plainNumber(cell, mark); ok {
		return n, true
	}
	text := typography.Replace(string(cell))
	if noValue.MatchString(text) {
		return number{value: unknown}, true
	}
	// The other mark can only be between thousands.
	if other := string('.' + ',' - mark); grouped.MatchString(strings.ReplaceAll(text, other, "_")) {
		text = strings.ReplaceAll(text, other, "")
	}
	m := withUnit.FindStringSubmatch(strings.Replace(text, string(mark), ".", 1))
	if m == nil {
		return n, false
	}
	value, err := strconv.ParseFloat(m[1], 64)
	n, _ = plainNumber([]byte(m[1]), '.')
	n.value = value * prefixes[m[2]]
	return n, err == nil
}

var grouped = regexp.MustCompile(`^[-+]?\d{1,3}(_\d{3})+(\D|$)`)
