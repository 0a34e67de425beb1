/** The one error type that Epigraph throws. */
package epigraph.error;
