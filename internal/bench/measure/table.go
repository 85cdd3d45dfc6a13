package measure

import (
	"fmt"
	"math"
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

// Description returns sentences on what the signal is, and on what a set should make of it.
func (r *Report) Description() (sentences []string) {
	s := sheet{Report: r}
	var parts []string
	if n := s.value("cycles_per_line"); !math.IsNaN(n) {
		parts = append(parts, fmt.Sprintf("%.5g cycles a line", n))
	}
	if low, high := s.value("shortest_field"), s.value("longest_field"); low < high {
		parts = append(parts, fmt.Sprintf("%g to %g lines a field", low, high))
	} else if n := s.value("lines_per_field"); !math.IsNaN(n) {
		parts = append(parts, fmt.Sprintf("%g lines a field", n))
	}
	if r.FieldSync != "" {
		parts = append(parts, r.FieldSync+" field sync")
	}
	if len(parts) > 0 {
		sentences = append(sentences, "It has "+strings.Join(parts, ", ")+".")
	}
	sentences = append(sentences, r.Hints...)
	if len(r.Resembles) > 0 {
		sentences = append(sentences, "It resembles "+strings.Join(r.Resembles, ", ")+".")
	}
	switch {
	case r.Locks == nil:
		return sentences
	case !*r.Locks:
		return append(sentences, "An ordinary set may not lock to it.")
	case *r.ShowsColour:
		return append(sentences, "An ordinary set should lock to it, and show colour.")
	default:
		return append(sentences, "An ordinary set should lock to it, but show no colour.")
	}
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
