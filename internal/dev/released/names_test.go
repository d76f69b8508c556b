package released

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

func TestExportedGoNames(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes},
		"sandwich/datasets", "sandwich/models", "sandwich/inference", "sandwich/handlers", "sandwich/web", "sandwich/static")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("the packages do not load: ", err)
	}
	var lines []string
	for _, pkg := range loaded {
		for _, name := range pkg.Types.Scope().Names() {
			if object := pkg.Types.Scope().Lookup(name); object.Exported() {
				for _, fact := range factsOf(object) {
					lines = append(lines, pkg.Name+"."+name+fact)
				}
			}
		}
	}
	holdTo(t, "names.txt", lines)
}

// factsOf lists what a program may rely on in an exported name.
func factsOf(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", spell(object.Type()), object.Val())}
	case *types.TypeName:
		return factsOfType(types.Unalias(object.Type()))
	}
	return []string{" " + spell(object.Type())}
}

func factsOfType(named types.Type) (facts []string) {
	switch shape := named.Underlying().(type) {
	case *types.Struct:
		facts = append(facts, " struct")
		if types.Comparable(named) {
			facts = append(facts, " comparable")
		}
		for i := range shape.NumFields() {
			if field := shape.Field(i); field.Exported() {
				facts = append(facts, strings.TrimSpace(fmt.Sprintf(".%s %s %s", field.Name(), spell(field.Type()), shape.Tag(i))))
			}
		}
	case *types.Interface:
		// One line holds all the methods, because a new one breaks those who implement it.
		var methods []string
		for method := range shape.Methods() {
			methods = append(methods, method.Name()+" "+spell(method.Type()))
		}
		return []string{" interface " + strings.Join(methods, "; ")}
	default:
		facts = append(facts, " type "+spell(shape))
	}
	for receiver, of := range map[string]types.Type{"value": named, "pointer": types.NewPointer(named)} {
		for method := range types.NewMethodSet(of).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, fmt.Sprintf(".%s on a %s %s", method.Obj().Name(), receiver, spell(method.Type())))
			}
		}
	}
	return facts
}

// spell leaves out packages, aliases and parameters' names, which may change unnoticed by a program.
func spell(of types.Type) string {
	switch of := types.Unalias(of).(type) {
	case *types.Signature:
		list := func(tuple *types.Tuple) string {
			var parts []string
			for variable := range tuple.Variables() {
				parts = append(parts, spell(variable.Type()))
			}
			return strings.Join(parts, ", ")
		}
		return fmt.Sprintf("func(%s%s) (%s)", list(of.Params()), map[bool]string{true: "..."}[of.Variadic()], list(of.Results()))
	case *types.Pointer:
		return "*" + spell(of.Elem())
	case *types.Slice:
		return "[]" + spell(of.Elem())
	default:
		return types.TypeString(of, func(*types.Package) string { return "" })
	}
}
