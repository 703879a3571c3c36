// Pulumi's Kubernetes provider. Its own main embeds two generated files that the Go module leaves out: a schema and
// a Terraform mapping. Deployments need neither.
package main

import "github.com/pulumi/pulumi-kubernetes/provider/v4/pkg/provider"

func main() {
	empty := []byte("{}")
	provider.Serve("kubernetes", "4.24.1", empty, empty)
}
