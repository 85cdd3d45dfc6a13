package main

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const (
	// helpWidth is the width of the narrowest usual terminal.
	helpWidth = 80
	// widestName keeps one long flag from squeezing the text of all the others.
	widestName = 25
)

// helpRow is a flag or a command, and its description.
type helpRow struct{ name, text string }

// helpTable sets rows in two columns. A name that is too wide gets a line to itself.
func helpTable(rows []helpRow) string {
	width := 0
	for _, row := range rows {
		if textWidth(row.name) <= widestName {
			width = max(width, textWidth(row.name))
		}
	}
	var lines []string
	for _, row := range rows {
		if textWidth(row.name) > width {
			lines = append(lines, "  "+row.name)
			row.name = ""
		}
		lines = append(lines, wrap(fmt.Sprintf("  %-*s  ", width, row.name), row.text))
	}
	return strings.Join(lines, "\n")
}

// wrap breaks text into lines. The first begins with prefix, and the rest are indented as far.
func wrap(prefix, text string) string {
	var lines []string
	line, gap := prefix, ""
	for word := range strings.FieldsSeq(text) {
		if gap != "" && textWidth(line+gap+word) > helpWidth {
			lines = append(lines, line)
			line, gap = strings.Repeat(" ", textWidth(prefix)), ""
		}
		line += gap + word
		gap = " "
	}
	return strings.Join(append(lines, line), "\n")
}

// reflow wraps each paragraph afresh, except an indented one, which is a command to paste.
func reflow(text string) string {
	paragraphs := strings.Split(strings.TrimSpace(text), "\n\n")
	for i, paragraph := range paragraphs {
		if !strings.HasPrefix(paragraph, "\t") && !strings.HasPrefix(paragraph, " ") {
			paragraphs[i] = wrap("", paragraph)
		}
	}
	return strings.Join(paragraphs, "\n\n")
}

func textWidth(text string) int { return utf8.RuneCountInString(text) }
