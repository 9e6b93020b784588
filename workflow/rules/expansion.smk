rule expand_network:
    """What each budget buys."""
    input:
        order=ancient(study.order("expansion-{batch}")),
        after=study.after("expansion"),
    output:
        receipt=study.receipt("expansion-{batch}"),
    log:
        study.log("expansion-{batch}"),
    threads: study.threads("expansion")
    resources:
        mem_mb=study.needs("expansion", "mem_mb"),
        runtime=study.needs("expansion", "runtime"),
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("batch")
