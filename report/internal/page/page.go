// Package page writes report.html: one file that holds its styles, script, plots and data, and
// whose content security policy lets it load nothing else.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"sync"

	"nestsolve.dev/nestsolve/report/internal/table"
)

// Page is the content of report.html.
type Page struct {
	Title                           string
	Facts                           []string
	Disagreements, Warnings, Errata []string
	Outcomes                        []Tile
	// TimeNote says what the times mean, if any solve had several workers or was continued.
	TimeNote string
	// SolverNote says how to read an outside solver's figures, and Plans compares each method's plans with the
	// best ones. Plans is nil unless there is an outside solver.
	SolverNote string
	Plans      *table.Table
	// PlanFirst puts the chosen plan before the comparison of methods.
	PlanFirst bool
	// Baseline may be nil.
	Baseline                  *Baseline
	Methods                   table.Table
	MethodPlots, NestingPlots []Plot
	// Tables holds the names of the tables that are written beside the page.
	Tables []string
	Solves []Solve
	Maps   []Map
}

// Baseline is the comparison with published results.
type Baseline struct {
	Name     string
	Verdicts []Tile
	// Differing holds the problems that were run and have any other verdict than matched.
	Differing, Matched table.Table
}

// Tile is a count in large type.
type Tile struct {
	Label string
	Count int
	Tone  Tone
	// Always shows the tile at a count of 0 too.
	Always bool
}

// Tone colours a tile.
type Tone string

// The tones.
const (
	Good  Tone = "good"
	Mixed Tone = "mixed"
	Bad   Tone = "bad"
)

// Plot is a plot, and the path of its own file.
type Plot struct {
	File, Caption string
	// SVG goes into the page as it is, so its text must be escaped.
	SVG []byte
	// Flat says that the plot has nothing to show.
	Flat bool
}

// Map is the map of one solve, and the path of its own file.
type Map struct {
	SVG    string `json:"svg"`
	File   string `json:"file"`
	Key    string `json:"key"`
	Method string `json:"method"`
	Seed   int64  `json:"seed"`
}

//go:embed page.html page.css *.js
var assets embed.FS

func asset(name string) string {
	data, err := assets.ReadFile(name)
	if err != nil {
		panic(err) // The files are part of the program.
	}
	return string(data)
}

var layout = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"svg":   func(svg []byte) template.HTML { return template.HTML(svg) },
		"first": func(n int, items []string) []string { return items[:min(n, len(items))] },
	}).Parse(asset("page.html")))
})

// HTML returns the page.
func (p Page) HTML() ([]byte, error) {
	script := `"use strict";` + asset("format.js") + asset("objective.js") + asset("history.js") + asset("detail.js") + asset("solves.js")
	hash := sha256.Sum256([]byte(script))
	var out bytes.Buffer
	err := layout().Execute(&out, struct {
		Page
		Style      template.CSS
		Script     template.JS
		ScriptHash string
	}{p, template.CSS(asset("page.css")), template.JS(script), base64.StdEncoding.EncodeToString(hash[:])})
	if err != nil {
		return nil, fmt.Errorf("writing report.html: %w", err)
	}
	return out.Bytes(), nil
}
