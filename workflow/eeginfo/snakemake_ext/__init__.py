"""The adapter to Snakemake, and the only package that imports it.

On the tested minor release, `freshness` reruns exactly the outdated jobs through Snakemake's
private parts. On any other, `fallback` keeps results current through the public interface alone.
`compatibility` decides between the two.
"""
