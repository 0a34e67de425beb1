/** Tables, documents and diagrams of resolved models and their runs. */
package epigraph.internal.display;
