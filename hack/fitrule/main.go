// Command fitrule completes the CRDs that controller-gen has written, in the files that it is given.
//
// Which method fits which objective is stated in package solver, and the API server cannot call that.
// So a CEL rule in api/v1 writes FITS(method,objective), with no space, and this command replaces it by
// an expression that lists the methods of each objective. It likewise replaces PROVES(method) by a list of
// the methods that write proofs, and HASSTATE(method) by a list of those that have a search state. METHODS
// becomes the list of all, and METHODNAMES their names as text, since the API server finds a join too costly.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"

	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

var fits = regexp.MustCompile(`FITS\(([\w.]+),([\w.]+)\)`)

// properties are the placeholders that take one method, each with the function that it stands for.
var properties = map[string]func(method string) bool{"PROVES": solver.WritesProof, "HASSTATE": solver.HasState}

func main() {
	for _, file := range os.Args[1:] {
		if err := complete(file); err != nil {
			log.Fatal(err)
		}
	}
}

func complete(file string) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	if !fits.Match(text) {
		return fmt.Errorf("%s lacks a rule with FITS(method,objective)", file)
	}
	text = fits.ReplaceAll(text, []byte(fitsExpression("${1}", "${2}")))
	for name, holds := range properties {
		placeholder := regexp.MustCompile(name + `\(([\w.]+)\)`)
		if !placeholder.Match(text) {
			return fmt.Errorf("%s lacks a rule with %s(method)", file, name)
		}
		text = placeholder.ReplaceAll(text, []byte(propertyExpression("${1}", holds)))
	}
	text = bytes.ReplaceAll(text, []byte("METHODS"), []byte(methodList(func(string) bool { return true })))
	text = bytes.ReplaceAll(text, []byte("METHODNAMES"), []byte(strings.Join(solver.Methods(), ", ")))
	return os.WriteFile(file, text, 0o644)
}

// propertyExpression returns CEL that is true if a property holds for a method. It is valid in a plain YAML
// scalar, and in one in single quotes.
func propertyExpression(method string, holds func(string) bool) string {
	return fmt.Sprintf("(%s in %s)", method, methodList(holds))
}

func methodList(holds func(string) bool) string {
	var names []string
	for _, name := range solver.Methods() {
		if holds(name) {
			names = append(names, `"`+name+`"`)
		}
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// fitsExpression returns CEL that is true if a method fits an objective. It is quoted as [propertyExpression] is.
func fitsExpression(method, objective string) string {
	var cases []string
	for _, o := range pcenter.Objectives() {
		var names []string
		for _, name := range solver.Methods() {
			if solver.Fits(name, o) {
				names = append(names, `"`+name+`"`)
			}
		}
		cases = append(cases, fmt.Sprintf("%s == %q && %s in [%s]", objective, o, method, strings.Join(names, ", ")))
	}
	return "(" + strings.Join(cases, " || ") + ")"
}
