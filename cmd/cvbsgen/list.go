package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// listing is a table for people, and the same data as JSON records.
type listing struct {
	rows    []string // tab-separated, the heading first
	records []any
}

var listings = []named[func(*console) listing]{
	{"standards", listStandards}, {"machines", listMachines}, {"patterns", listPatterns}, {"devices", listDevices},
	{"impairments", listImpairments}, {"clocks", listClocks},
}

func newList(c *console) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:       "list " + strings.Join(setting.Names(listings), "|"),
		Short:     "List standards, machines, patterns, devices, impairments, or a pulse generator's slowest clocks",
		Example:   "  cvbsgen list standards\n  cvbsgen list patterns --json",
		ValidArgs: setting.Names(listings),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usagef("list needs one thing to list.\nThe choices are %s", listOf(listings))
			}
			list, err := setting.Choose("list", args[0], listings)
			if err != nil {
				return err
			}
			l := list.value(c)
			if asJSON {
				return printJSON(c.out, l.records)
			}
			return printTable(c.out, l.rows)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func printJSON(w io.Writer, value any) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	return e.Encode(value)
}

func printTable(w io.Writer, rows []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := fmt.Fprintln(table, strings.Join(rows, "\n")); err != nil {
		return err
	}
	return table.Flush()
}

func listStandards(*console) listing {
	type record struct {
		Name        string           `json:"name"`
		Summary     string           `json:"summary"`
		Lines       int              `json:"lines"`
		FieldRate   standard.Hertz   `json:"field_rate"`
		Subcarriers []standard.Hertz `json:"subcarriers"`
		MinRate     standard.Hertz   `json:"min_rate"`
		DefaultRate standard.Hertz   `json:"default_rate"`
	}
	l := listing{rows: []string{"NAME\tLINES\tFIELDS/S\tLOWEST RATE\tDEFAULT RATE\tDESCRIPTION"}}
	for _, s := range standard.All() {
		r := record{
			Name: s.Name, Summary: s.Summary, Lines: s.Raster.Lines, FieldRate: s.Raster.FieldRate().Hertz(),
			Subcarriers: []standard.Hertz{}, MinRate: s.MinRate(), DefaultRate: s.DefaultRate.Hertz(),
		}
		for _, carrier := range s.Subcarriers() {
			r.Subcarriers = append(r.Subcarriers, carrier.Frequency.Hertz())
		}
		l.records = append(l.records, r)
		l.rows = append(l.rows, fmt.Sprintf("%s\t%d\t%.4g\t%v\t%v\t%s",
			r.Name, r.Lines, float64(r.FieldRate), r.MinRate, r.DefaultRate, r.Summary))
	}
	l.rows = append(l.rows, "", "Consoles and home computers, of which cvbsgen list machines says more:")
	for names := range slices.Chunk(setting.Names(standards())[len(l.records):], 7) {
		l.rows = append(l.rows, "  "+strings.Join(names, ", "))
	}
	return l
}

func listMachines(*console) listing {
	type record struct {
		Name        string         `json:"name"`
		Summary     string         `json:"summary"`
		Lines       int            `json:"lines"`
		LineRate    standard.Hertz `json:"line_rate"`
		FieldRate   standard.Hertz `json:"field_rate"`
		Cycles      float64        `json:"cycles_per_line,omitempty"`
		FieldSync   string         `json:"field_sync"`
		Unconfirmed string         `json:"unconfirmed"`
	}
	l := listing{rows: []string{"NAME\tLINES\tFIELDS/S\tCYCLES/LINE\tFIELD SYNC\tDESCRIPTION\tUNCONFIRMED"}}
	for _, s := range standard.Machines() {
		r := record{
			Name: s.Name, Summary: s.Summary, Lines: s.Raster.Lines, LineRate: s.Raster.LineRate.Hertz(),
			FieldRate: s.Raster.FieldRate().Hertz(), FieldSync: s.Raster.SyncKind.String(),
			Unconfirmed: s.Machine.Unconfirmed,
		}
		cycles := "-"
		for _, carrier := range s.Subcarriers() {
			r.Cycles = float64(carrier.Frequency.Hertz() / r.LineRate)
			cycles = fmt.Sprintf("%.5g", r.Cycles)
		}
		l.records = append(l.records, r)
		l.rows = append(l.rows, fmt.Sprintf("%s\t%d\t%.4f\t%s\t%s\t%s\t%s",
			r.Name, r.Lines, float64(r.FieldRate), cycles, r.FieldSync, r.Summary, r.Unconfirmed))
	}
	l.rows = append(l.rows, "", "Choose one with -s. These model timing and levels, not graphics chips.")
	return l
}

func listPatterns(*console) listing {
	type record struct {
		Name     string `json:"name"`
		Argument string `json:"argument,omitempty"`
		Summary  string `json:"summary"`
	}
	l := listing{rows: []string{"NAME\tDESCRIPTION"}}
	for _, p := range pattern.All() {
		l.records = append(l.records, record(p))
		if p.Argument != "" {
			p.Name += "[:" + p.Argument + "]"
		}
		l.rows = append(l.rows, p.Name+"\t"+p.Summary)
	}
	return l
}

// listDevices has a row for each kind of device, even if none is there, to say why.
func listDevices(c *console) listing {
	type record struct {
		Device      string `json:"device"`
		Kind        string `json:"kind"`
		Available   bool   `json:"available"`
		Description string `json:"description"`
	}
	defer c.silenceLibraries()()
	l := listing{rows: []string{"DEVICE\tDESCRIPTION"}}
	add := func(r record) { l.records, l.rows = append(l.records, r), append(l.rows, r.Device+"\t"+r.Description) }
	for _, kind := range device.Kinds {
		found, err := kind.Find()
		for _, f := range found {
			add(record{strings.TrimSuffix(kind.Name+":"+f.Address, ":"), kind.Name, true, f.Description})
		}
		if err != nil {
			add(record{kind.Name, kind.Name, false, strings.ReplaceAll(err.Error(), "\n", " ")})
		} else if len(found) == 0 {
			add(record{kind.Name, kind.Name, false, "none was found"})
		}
	}
	return l
}

// listClocks works out the slowest clock for each of the 80 fH patent's tables.
func listClocks(*console) listing {
	type record struct {
		Lines    int     `json:"lines"`
		Delay    float64 `json:"flip_flop_delay_ns"`
		Multiple int     `json:"multiple"`
	}
	l := listing{rows: []string{"LINES\tFLIP-FLOP DELAY\tSLOWEST CLOCK"}}
	for _, raster := range standard.Rasters(standard.All()) {
		for _, delay := range []standard.Seconds{0, tvsync.PatentClock80(raster).Delay} {
			multiple, err := tvsync.SlowestClock(tvsync.PatentLimits(raster), float64(delay/raster.LineRate.Period()))
			if err != nil {
				continue // the patent has no table for this raster
			}
			r := record{raster.Lines, float64(delay / standard.Nanosecond), multiple}
			l.records = append(l.records, r)
			l.rows = append(l.rows, fmt.Sprintf("%d\t%.3g ns\t%d fH", r.Lines, r.Delay, r.Multiple))
		}
	}
	return l
}
