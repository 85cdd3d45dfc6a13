package measure

import (
	"fmt"
	"strconv"
	"strings"
)

// Table returns the measurements as text: name, value, nominal, tolerance, unit and verdict.
func (r *Report) Table() (rows [][]string) {
	for _, m := range r.Measurements {
		value, nominal := number(m.Value, m.Decimals), number(m.Nominal, m.Decimals)
		rows = append(rows, []string{m.Name, value, nominal, m.toleranceText(), m.Unit, m.outcome()})
	}
	return rows
}

// Row returns the pulse as text: line, expected, found, width and verdict.
func (p Pulse) Row() []string {
	return []string{fmt.Sprint(p.Line), p.Expected, p.Found, number(p.Width, 1), verdict(p.Pass)}
}

func (m Measurement) toleranceText() string {
	switch {
	case m.Below != nil:
		return fmt.Sprintf("+%.6g -%.6g", *m.Tolerance, *m.Below)
	case m.Tolerance == nil:
		return ""
	case *m.Tolerance >= 1000:
		return "±" + number(m.Tolerance, 0)
	default:
		return fmt.Sprintf("±%.3g", *m.Tolerance)
	}
}

func (m Measurement) outcome() string {
	switch {
	case m.Pass != nil:
		return verdict(*m.Pass)
	case m.Note != "":
		return "unknown: " + m.Note
	case m.Value == nil:
		return "unknown"
	default:
		return ""
	}
}

func verdict(pass bool) string { return map[bool]string{true: "pass", false: "FAIL"}[pass] }

func number(x *float64, decimals int) string {
	if x == nil {
		return "-"
	}
	text := strconv.FormatFloat(*x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}
