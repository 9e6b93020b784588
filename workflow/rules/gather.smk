rule gather_tables:
    """One table of each name with every scenario in it, the derived studies, and the provenance."""
    localrule: True
    input:
        order=ancient(study.order(study.plan.gather)),
        batches=study.batch_receipts,
    output:
        receipt=study.receipt(study.plan.gather),
        provenance=study.folder.provenance,
        **{name: study.table(name) for name in study.plan.tables},
    log:
        study.log("gather"),
    threads: 4
    conda:
        "../envs/railpipe.yaml"
    shell:
        study.command("gather")
