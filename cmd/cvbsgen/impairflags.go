package main

import (
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain/impair"
)

// impairFlags make a signal for trying decoders and links.
type impairFlags struct {
	vits        bool
	impairments []string
}

func (f *impairFlags) add(set *pflag.FlagSet) {
	set.BoolVar(&f.vits, "vits", false, "insertion test signals, which cvbsgen measure reads")
	set.StringArrayVar(&f.impairments, "impair", nil,
		"spoil the signal by `KIND=VALUE` or a preset; repeatable; see cvbsgen list impairments")
}

type impairmentRecord struct {
	Name    string `json:"name"`
	Group   string `json:"group"`
	Unit    string `json:"unit,omitempty"`
	Example string `json:"example"`
	Summary string `json:"summary"`
	// Impairments is what a preset stands for.
	Impairments string `json:"impairments,omitempty"`
}

func listImpairments(*console) listing {
	l := listing{rows: []string{"GROUP\tEXAMPLE\tDESCRIPTION"}}
	add := func(r impairmentRecord) {
		l.records, l.rows = append(l.records, r), append(l.rows, r.Group+"\t"+r.Example+"\t"+r.Summary)
	}
	for _, k := range impair.Kinds {
		add(impairmentRecord{k.Name, k.Group, k.Unit(), k.Usage(), k.Summary, ""})
	}
	for _, p := range impair.Presets {
		add(impairmentRecord{p.Name, "preset", "", p.Name, p.Summary, p.Impairments})
	}
	return l
}
